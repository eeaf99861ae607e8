// The entry point for generated mocks. Users commit that code, so a table's shape never changes.
import type { AnyScope } from '@kit/core';
import { createDouble } from './double/create.js';
import { shapeOf, type MemberTable } from './double/table.js';
import type { DropIns } from './types.js';

export type { TestScope } from '@kit/core';
export type { MemberTable } from './double/table.js';
export type { DropIns } from './types.js';

/**
 * A mock that knows its members. It goes by the table's name, has no optional member that was not
 * set, fails on reading an unset property, and rejects instead of throwing in async methods.
 * A table is indexed once, so keep it in a constant.
 *
 * @example
 * const table: MemberTable = { name: 'Mailer', members: [['send', 'async'], ['from', 'property']] };
 * export const mockMailer = (t: TestScope, dropIns?: DropIns<Mailer>) =>
 *   mockFromTable<Mailer>(t, table, dropIns);
 */
export function mockFromTable<T extends object>(
  scope: AnyScope,
  table: MemberTable,
  dropIns?: NoInfer<DropIns<T>>,
): T {
  return createDouble(scope, 'mock', shapeOf(table), dropIns) as T;
}

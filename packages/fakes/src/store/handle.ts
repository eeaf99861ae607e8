import { print } from '@kit/core/value';
import type { Table } from './table.js';

/** A property, so that a spy on a repository, or an object that spreads one, still leads to its table. */
export const TABLE: unique symbol = Symbol('table');

const tables = new WeakMap<object, Table>();

/** An empty object that stands for the table, and keeps its rows out of every print and diff. */
export function handleFor(table: Table): object {
  const handle = {};
  tables.set(handle, table);
  return handle;
}

export function tableOf(repository: unknown): Table | undefined {
  return tables.get((repository as Record<symbol, object> | null | undefined)?.[TABLE] as object);
}

export function tablesOf(caller: string, repositories: unknown): Table[] {
  const found = Array.isArray(repositories) ? Array.from(repositories, tableOf) : [];
  if (found.length > 0 && found.every((table) => table !== undefined)) return found;
  throw new TypeError(
    `${caller}() needs an array of fake repositories, but got ${print(repositories)}. ` +
      'Pass what fakeRepository() gave, as in [users, orders].',
  );
}

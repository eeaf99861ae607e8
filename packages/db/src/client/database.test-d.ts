import type pg from 'pg';
import { expectTypeOf, type TestContext } from 'vitest';
import type { TestProject } from 'vitest/node';
import { database, setupPostgres } from '../index.js';

declare const t: TestContext;
const db = await database(t, { isolation: 'clone' });

expectTypeOf(db.pool).toEqualTypeOf<pg.Pool>();
expectTypeOf((await db.query<{ id: number }>('')).rows).toEqualTypeOf<{ id: number }[]>();
expectTypeOf((await db.query('')).rows[0]?.id).toBeUnknown();
expectTypeOf(setupPostgres({ migrations: async (url) => url.length })).toExtend<
  (project: TestProject) => Promise<() => Promise<void>>
>();

// @ts-expect-error: there is no such mode
void database(t, { isolation: 'truncate' });
// @ts-expect-error: a table must be named
void db.truncate();
// @ts-expect-error: a source is a path, a command or a function
setupPostgres({ seed: 1 });

import { database } from '@kit/db';
import knex from 'knex';
import pg from 'pg';
import { afterAll, expect, test } from 'vitest';
import { add } from './app.js';

const connectionString = process.env.DATABASE_URL;
const builder = knex({
  client: 'pg',
  connection: connectionString,
  searchPath: ['other', 'public'],
});
const pool = new pg.Pool({
  connectionString,
  onConnect: (client) => client.query('set role pg_monitor'),
});

afterAll(() => Promise.all([builder.destroy(), pool.end()]));

test.for([1, 2, 3])(
  'passes: connect hooks hold in test %d, and its own SET ends with it',
  async () => {
    expect((await builder.raw('show search_path')).rows).toEqual([
      { search_path: 'other, public' },
    ]);
    const { rows } = await pool.query(
      "select current_user::text, current_setting('work_mem') <> '9MB' as fresh",
    );
    expect(rows).toEqual([{ current_user: 'pg_monitor', fresh: true }]);
    await pool.query("set work_mem = '9MB'");
  },
);

test('fails: looks in one database, and writes to the other', async (t) => {
  const db = await database(t, { isolation: 'reset' });
  await add('elsewhere');
  expect((await db.query('table items')).rows).toEqual([]);
});

test('fails: does the same in a case of a fuzz test', async (t) => {
  const db = await database({ task: Object.create(t.task), onTestFinished: t.onTestFinished });
  await add('elsewhere');
  expect((await db.query('table items')).rows).toEqual([]);
});

test.for(['reset', 'clone'] as const)(
  'passes: uses only its own database under %s',
  async (isolation, t) => {
    expect((await (await database(t, { isolation })).query('table items')).rows).toEqual([]);
  },
);

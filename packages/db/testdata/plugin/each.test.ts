// @kit-db per=test
import { database } from '@kit/db';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { add, items, pool } from './app.js';

const held = new pg.Client();
const value = async (sql: string) => Object.values((await held.query(sql)).rows[0])[0];
const STATE = `select json_build_array((select json_agg(c order by code) from countries c), (select count(*) from later),
  (select count(*) from pg_largeobject_metadata), nextval('cached'), to_regclass('extra'), pg_backend_pid())::text`;
let state: unknown;

beforeAll(async () => {
  await held.connect();
  await held.query(
    'create table later (x int); insert into later values (1); create sequence cached cache 10; listen jobs',
  );
  await add('file');
});
afterAll(() => held.end());

const LEAVINGS = {
  rows: () =>
    pool.query(
      "delete from countries; insert into later values (2); insert into items (name) values ('x')",
    ),
  'a TRUNCATE': () => pool.query('truncate countries, later, items restart identity cascade'),
  'a large object': () => pool.query('select lo_create(0)'),
  'a temporary table': () =>
    pool.query(
      'create temp table scratch (id serial primary key) on commit drop; create table if not exists later ()',
    ),
  'an open transaction': () => held.query('begin; delete from later'),
  'a running query': async () =>
    void held.query('delete from later; select pg_sleep(100)').catch(() => {}),
  'uncounted rows': () => pool.query('set local track_counts = off; delete from later'),
  async 'the rows of a closed connection'() {
    const client = new pg.Client();
    await client.connect();
    await client.query('delete from later').finally(() => client.end());
  },
  nothing: async () => {},
};

test.for(Object.entries(LEAVINGS))(
  'passes: starts as beforeAll left it, and leaves %s',
  async ([, leave]) => {
    await add('own');
    expect(await items()).toBe('1file,2own');
    const now = await value(STATE);
    expect(now).toBe((state ??= now));
    await leave();
  },
);

test("fails /CREATE TABLE.*per: 'file'/: swallows the refusal of DDL", async () => {
  await pool.query('create table extra ()').catch(() => {});
});

test("fails /DROP TABLE.*per: 'file'/: hides DDL in a function", async () => {
  await pool.query('do $$ begin drop table later; exception when others then null; end $$');
});

test("fails /per: 'file'/: refreshes a view", () =>
  pool.query('refresh materialized view item_count'));

describe('a block', () => {
  beforeAll(() => add('block'));
  test.for([1, 2])('passes: keeps the rows of its beforeAll in test %d', async (_, t) => {
    await (await database(t)).query("insert into items (name) values ('own')");
    expect(await items()).toBe('1file,2block,3own');
    expect(await value(STATE)).toBe(state);
  });
});

test('passes: a listener of beforeAll still hears', async () => {
  const heard = new Promise((resolve) => held.once('notification', resolve));
  await pool.query('notify jobs');
  expect(await heard).toMatchObject({ channel: 'jobs' });
});

test.concurrent('fails /cannot isolate concurrent/: is concurrent', () => {});

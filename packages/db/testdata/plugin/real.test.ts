import { execFileSync } from 'node:child_process';
import { suiteScope } from '@kit/core/suite';
import { database } from '@kit/db';
import pg from 'pg';
import { expect, test } from 'vitest';
import { add, items, once, pool } from './app.js';

const suite = suiteScope();
const { env } = process;

test('passes: the file starts from the template', async () => {
  await add('a');
  expect(await items()).toBe('1a');
});

test('passes: a test sees what the one before it left', async () => {
  expect(await items()).toBe('1a');
  expect((await (await database(suite)).query('select name from items')).rows).toEqual([
    { name: 'a' },
  ]);
});

test('passes: every set of variables leads to it', async () => {
  const sql = 'select current_database() as name, (select count(*)::int from items)';
  const mapped = {
    host: env.DB_HOST,
    port: Number(env.DB_PORT),
    user: env.DB_USER,
    password: env.DB_PASS,
    database: env.DB_NAME,
  };
  for (const config of [{}, mapped])
    expect(await once(config, sql)).toEqual([{ name: env.PGDATABASE, count: 1 }]);
});

test('passes: LISTEN, locks and DDL are real', async () => {
  const other = new pg.Client();
  await other.connect();
  const heard = new Promise((resolve) => other.once('notification', resolve));
  await other.query('listen jobs');
  await other.query('begin; select from items for update');
  expect((await pool.query('select from items for update skip locked')).rowCount).toBe(0);
  await other.query('commit');
  await pool.query('create index concurrently on items (n)');
  await pool.query("notify jobs, 'go'");
  expect(await heard).toMatchObject({ payload: 'go' });
  await other.end();
});

test('passes: a child process reaches it', () => {
  const script =
    "const c = new (require('pg').Client)(); c.connect().then(() => c.query('table items')).then((r) => console.log(r.rows[0].name)).finally(() => c.end())";
  expect(
    execFileSync(process.execPath, ['--input-type=commonjs', '-e', script], { encoding: 'utf8' }),
  ).toBe('a\n');
});

test('passes: it makes a database and a role of its own', async () => {
  const [name, user] = [`${env.MADE} "x"`, `role_${env.MADE}`];
  await once({ database: 'postgres' }, `create database ${pg.escapeIdentifier(name)}`);
  expect(await once({ database: name }, 'select current_database() as name')).toEqual([{ name }]);
  await pool.query(`create role ${user} login password 'se cret'`);
  expect(await once({ user, password: 'se cret' }, 'select session_user::text')).toEqual([
    { session_user: user },
  ]);
  await expect(once({ user, password: 'guess' }, '')).rejects.toMatchObject({ code: '28P01' });
});

test('fails /two databases.*database\\(suite\\).*at .*real.test.ts/: looks in a database of its own', async (t) => {
  await add('elsewhere');
  expect((await (await database(t)).query('table items')).rows).toEqual([]);
});

test.concurrent.for([1, 2])('passes: concurrent test %d', async () => {
  expect((await pool.query('select 1')).rowCount).toBe(1);
});

import { database } from '@kit/db';
import { beforeAll, expect, test } from 'vitest';
import { add, items, pool } from './app.js';

beforeAll(() => add('file'));

test('passes: sees the rows of beforeAll', async () => {
  await add('own');
  expect(await items()).toBe('1file,2own');
});

test('fails: throws', async () => {
  await add('thrown');
  throw new Error('on purpose');
});

test('fails: times out in a query', { timeout: 1000 }, async () => {
  await add('late');
  await pool.query('select pg_sleep(100)').catch(() => {});
});

test('passes: leaves a setting, a lock and an open transaction', async () => {
  const client = await pool.connect();
  await client.query("set app.tenant = 'a'; select pg_advisory_lock(1)");
  await client.query("begin; insert into items (name) values ('open')");
  client.release();
  expect(await items()).toBe('1file,2open');
});

test('fails: swallows a refusal', async () => {
  await pool.query('listen jobs').catch(() => {});
});

test('passes: nothing has leaked', async (t) => {
  const db = await database(t);
  await db.query("insert into items (name) values ('next')");

  expect(await items()).toBe('1file,2next');
  expect(
    (await pool.query("select coalesce(current_setting('app.tenant', true), '') as t")).rows,
  ).toEqual([{ t: '' }]);
  expect((await db.query('select pg_try_advisory_lock(1) as won')).rows).toEqual([{ won: true }]);
});

test.concurrent('fails: is concurrent', () => {});

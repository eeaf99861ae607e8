// @kit-db isolation=rollback per=test
import { database } from '@kit/db';
import { expect, test } from 'vitest';
import { add, items, pool } from './app.js';

test.for([1, 2, 3])('passes: is rolled back after test %d', async () => {
  const [one, two] = [await pool.connect(), await pool.connect()];
  await one.query('begin; lock items');
  await Promise.all([
    two.query('table items'),
    one.query('select pg_sleep(0.05)').then(() => one.query('commit')),
  ]);
  for (const client of [one, two]) client.release();
  await add('own');
  expect(await items()).toBe('1own');
});

test.for([2030, undefined])(
  'passes: the clock is moved to %s for this test only',
  async (year, t) => {
    if (year) await (await database(t)).setTime(new Date(year, 5));
    const { rows } = await pool.query('select now(), txid_current() as id');
    expect(rows[0].now.getFullYear()).toBe(year ?? new Date().getFullYear());
    expect((await pool.query('select txid_current() as id')).rows[0].id).not.toBe(rows[0].id);
  },
);

test('fails /LISTEN.*@kit-db isolation=reset per=test/: gets advice that fits', () =>
  pool.query('listen jobs'));
test('fails /VACUUM.*@kit-db isolation=reset per=file/: gets other advice', () =>
  pool.query('vacuum'));

// @kit-db isolation=rollback per=test
import { expect, test } from 'vitest';
import { add, items, pool } from './app.js';

test.for([1, 2, 3])('passes: is rolled back after test %d', async () => {
  const [one, two] = [await pool.connect(), await pool.connect()];
  await one.query('begin');
  await Promise.all([two.query('select 1'), one.query('select pg_sleep(0.05)').then(() => one.query('commit'))]);
  for (const client of [one, two]) client.release();
  await add('own');
  expect(await items()).toBe('1own');
});

test('fails /LISTEN.*@kit-db isolation=reset per=test/: gets advice that fits', () => pool.query('listen jobs'));
test('fails /VACUUM.*@kit-db isolation=reset per=file/: gets other advice', () => pool.query('vacuum'));

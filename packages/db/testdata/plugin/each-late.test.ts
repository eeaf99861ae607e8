/** @kit-db per=test */
import { expect, test } from 'vitest';
import { add, items, pool } from './app.js';

test.for([1, 2])('passes: first connects inside test %d', async () => {
  await add('own');
  expect(await items()).toBe('1own');
});

test("fails /could not undo.*per: 'file'/: changes the database itself", async () => {
  await pool.query(`alter database ${process.env.PGDATABASE} set work_mem = '9MB'`);
});

test('fails /could not undo/: comes after that', () => {});

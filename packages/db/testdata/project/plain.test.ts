import { database } from '@kit/db';
import { expect, test } from 'vitest';

async function insertFirstRow(t) {
  const db = await database(t);
  expect(
    (await db.query("insert into items (name) values ('evidence') returning id")).rows,
  ).toEqual([{ id: 1 }]);
  return db;
}

test('fails: times out', { timeout: 3000 }, async (t) => {
  await (await insertFirstRow(t)).query('select pg_sleep(100)');
});

let attempts = 0;
test('passes: on its second attempt', { retry: 1 }, async (t) => {
  await insertFirstRow(t);
  expect(++attempts).toBe(2);
});

test.concurrent.for([1, 2, 3])('passes: concurrent %d', (_, t) => insertFirstRow(t));

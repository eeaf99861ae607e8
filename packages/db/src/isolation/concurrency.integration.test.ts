import { expect, test } from 'vitest';
import { borrow, innerTest, useBroker, value } from '../../test/harness.js';
import { database } from '../index.js';
import { ISOLATIONS } from './slot.js';

useBroker();

test.for(ISOLATIONS)(
  '%s: 200 tests at once queue, and each has its own rows and ids',
  async (isolation) => {
    const tests = Array.from({ length: 200 }, async () => {
      const { db, end } = await borrow({ isolation });
      const id = await value(db, "insert into items (name) values ('same') returning id");
      const counts = await Promise.all(
        [1, 2].map(() => value(db, 'select count(*)::int from items')),
      );
      await end();
      return [id, ...counts].join();
    });

    expect(new Set(await Promise.all(tests))).toEqual(new Set(['1,1,1']));
  },
);

test('a test that ends while it queues holds nothing', async () => {
  const quitters = Array.from({ length: 100 }, () => innerTest('gives up'));
  const waits = quitters.map(({ scope }) =>
    database(scope).then(
      () => 'served',
      ({ message }) => message,
    ),
  );
  await waits[0];
  await Promise.all(quitters.map(({ end }) => end('fail')));

  expect(await waits[99]).toBe('"gives up" ended while it waited for a database.');
  const { db, end } = await borrow();
  expect(await value(db, 'select 1').finally(end)).toBe(1);
});

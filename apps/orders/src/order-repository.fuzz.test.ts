import { verifyFake } from '@kit/fuzz';
import * as fc from 'fast-check';
import { test } from 'vitest';
import { fakeOrders } from '../test/fake-orders.js';
import { shop } from '../test/shop.js';
import { sqlOrders } from './sql-ports.js';

const userId = fc.integer({ min: 1, max: 3 });
const order = fc.record({
  userId,
  sku: fc.constantFrom('book', 'book', 'unknown'),
  quantity: fc.integer({ min: 1, max: 100 }),
  totalCents: fc.nat(),
});

test('the fake agrees with Postgres', async (t) => {
  await verifyFake(t, {
    fake: fakeOrders,
    real: async (t) => sqlOrders((await shop(t)).db),
    calls: { create: fc.tuple(order), listFor: fc.tuple(userId), anonymize: fc.tuple(userId) },
  });
});

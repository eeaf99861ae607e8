import { database } from '@kit/db';
import { verifySchema } from '@kit/fakes';
import { test } from 'vitest';
import { fakeTables } from './fake-orders.js';

test('the fakes have the constraints of the migrations', async (t) => {
  const { products, orders } = fakeTables();
  await verifySchema([products, orders], await database(t));
});

import { contract, match } from '@kit/contract';
import { expect, test } from 'vitest';
import { fakeOrders } from '../test/fake-orders.js';
import { onUserDeleted } from './user-events.js';

const users = contract({ consumer: 'orders', provider: 'users' });

test("forgets whose a deleted user's orders were", async (t) => {
  const orders = fakeOrders();
  for (const userId of [1, 2])
    await orders.create({ userId, sku: 'book', quantity: 1, totalCents: 1000 });

  await users.message(
    t,
    {
      description: 'user deleted',
      given: { name: 'a user is logged in', params: { email: 'alice@example.com' } },
      body: { type: 'user.deleted', userId: match.integer(1) },
    },
    ({ body }) => onUserDeleted(orders, body),
  );

  expect(await orders.listFor(1)).toEqual([]);
  expect(await orders.listFor(2)).toHaveLength(1);
});

import { serve } from '@kit/http';
import { expect, test, type TestContext } from 'vitest';
import { shop } from '../test/shop.js';
import { buildApp } from './app.js';

const alice = { id: 1, email: 'alice@example.com', name: 'Alice' };

async function start(
  t: TestContext,
  {
    users = () => Response.json(alice),
    isolation,
  }: { users?: () => Response; isolation?: 'reset' } = {},
) {
  const { db, left } = await shop(t, { isolation });
  const { url: usersUrl } = await serve(t, users);
  const api = await serve(t, buildApp({ db, usersUrl, eventsSecret: 'shared' }));
  const order = (quantity: unknown) =>
    api.with({ bearer: 'alice' }).post('/orders').send({ sku: 'book', quantity });
  return { api, db, left, order };
}

test('an order takes stock and money, and queues a confirmation', async (t) => {
  const { db, left, order } = await start(t);

  await order(2)
    .expect(201)
    .expectJson({ id: 1, userId: 1, sku: 'book', quantity: 2, totalCents: 2000 }, { exact: true });

  expect(await left()).toEqual({ available: 3, balanceCents: 1000 });
  expect(await db.selectFrom('outbox').selectAll().execute()).toEqual([
    { id: 1, recipient: alice.email, subject: 'Alice, order 1 is confirmed' },
  ]);
});

test.for([
  [4, 402, 'payment_declined'],
  [6, 409, 'out_of_stock'],
  [0, 400, 'invalid_input'],
] as const)(
  'an order of %d books is %d, and changes nothing',
  async ([quantity, status, error], t) => {
    const { left, order } = await start(t);
    await order(quantity).expect(status).expectJson({ error });
    expect(await left()).toEqual({ available: 5, balanceCents: 3000 });
  },
);

// Requests that race need transactions of their own, hence real commits.
test('orders at the same moment never overdraw the balance', async (t) => {
  const { left, order } = await start(t, { isolation: 'reset' });

  const responses = await Promise.all(Array.from({ length: 5 }, () => order(1)));

  expect(responses.map(({ status }) => status).sort()).toEqual([201, 201, 201, 402, 402]);
  expect(await left()).toEqual({ available: 2, balanceCents: 0 });
});

test('a fault in the users service is a 502', async (t) => {
  const { order } = await start(t, { users: () => Response.json(alice, { status: 503 }) });
  await order(1).expect(502).expectJson({ error: 'users_unavailable' });
});

test('only the users service may report a deleted user', async (t) => {
  const { api, db, order } = await start(t);
  const message = { type: 'user.deleted', userId: 1 };
  const owners = () => db.selectFrom('orders').select('userId').execute();
  await order(1).expect(201);

  await api.with({ bearer: 'alice' }).post('/events').send(message).expect(401);
  expect(await owners()).toEqual([{ userId: 1 }]);

  await api.with({ bearer: 'shared' }).post('/events').send(message).expect(204);
  expect(await owners()).toEqual([{ userId: null }]);
});

import { buildApp as buildUsers } from '@example/users';
import { database } from '@kit/db';
import { serve } from '@kit/http';
import { expect, test, type TestContext } from 'vitest';
import { z } from 'zod';
import { shop } from '../test/shop.js';
import { buildApp } from './app.js';

const Login = z.object({ token: z.string() });
const alice = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };

/** Both services, each on its own database and port. */
async function start(t: TestContext) {
  const { db, left } = await shop(t);
  const { url: databaseUrl } = await database(t, { name: 'users' });

  // Each needs the other's address, so orders gets its port before it is built.
  const orders = await serve(t, (request, response) => ordersApp(request, response));
  const events = { url: `${orders.url}/events`, secret: 'shared' };
  const usersApp = buildUsers({ databaseUrl, tokenSecret: 'secret', hashCost: 16, events });
  t.onTestFinished(() => usersApp.close());
  const users = await serve(t, usersApp);
  const ordersApp = buildApp({ db, usersUrl: users.url, eventsSecret: events.secret });

  await users.post('/users').send(alice).expect(201);
  const { body } = await users.post('/login').send(alice).expect(200).expectSchema(Login);
  return { db, left, users, orders, login: { bearer: body.token } };
}

test('a registered user places an order', async (t) => {
  const { left, orders, login } = await start(t);
  const customer = orders.with(login);

  const { body } = await customer.post('/orders').send({ sku: 'book', quantity: 2 }).expect(201);

  await customer
    .get('/orders')
    .expectJson({ orders: [{ id: body.id, userId: 1, totalCents: 2000 }] });
  expect(await left()).toEqual({ available: 3, balanceCents: 1000 });
});

test('an order without a valid token is a 401', async (t) => {
  const { orders } = await start(t);
  const books = { sku: 'book', quantity: 1 };

  await orders.post('/orders').send(books).expect(401);
  await orders.with({ bearer: 'forged' }).post('/orders').send(books).expect(401);
});

test('deleting a user reaches their orders', async (t) => {
  const { db, users, orders, login } = await start(t);
  await orders.with(login).post('/orders').send({ sku: 'book', quantity: 1 }).expect(201);

  await users.with(login).delete('/users/me').expect(204);

  expect(await db.selectFrom('orders').select('userId').execute()).toEqual([{ userId: null }]);
  await orders.with(login).get('/orders').expect(401);
});

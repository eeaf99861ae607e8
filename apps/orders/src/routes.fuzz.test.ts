import { fuzzHttp } from '@kit/fuzz';
import { serve } from '@kit/http';
import { test, type TestContext } from 'vitest';
import { shop } from '../test/shop.js';
import { buildApp } from './app.js';

const headers = { authorization: 'Bearer shared' };

async function start(t: TestContext) {
  const { db } = await shop(t);
  const users = await serve(t, () => Response.json({ id: 1, email: 'a@example.com', name: 'A' }));
  const { url } = await serve(t, buildApp({ db, usersUrl: users.url, eventsSecret: 'shared' }));
  return { db, url };
}

test('POST /orders', async (t) => {
  const { db, url } = await start(t);
  // Once the books were sold out, no order would get as far as the payment.
  async function restocked() {
    await db.updateTable('products').set({ available: 100 }).execute();
    await db.updateTable('accounts').set({ balanceCents: 50_000 }).execute();
    return url;
  }
  const examples = [{ sku: 'book', quantity: 1 }];
  await fuzzHttp(t, restocked, { method: 'POST', path: '/orders', examples, headers });
});

test('GET /orders', async (t) => {
  const { url } = await start(t);
  await fuzzHttp(t, url, { method: 'GET', path: '/orders', headers });
});

test('POST /events', async (t) => {
  const { url } = await start(t);
  const examples = [{ type: 'user.deleted', userId: 1 }];
  await fuzzHttp(t, url, { method: 'POST', path: '/events', examples, headers });
});

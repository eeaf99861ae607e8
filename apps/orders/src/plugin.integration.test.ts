// @kit-db per=test
import { suiteScope } from '@kit/core/suite';
import { database } from '@kit/db';
import { serve, type Api } from '@kit/http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildApp } from './app.js';
import { connect } from './database.js';

const alice = { id: 1, email: 'alice@example.com', name: 'Alice' };
const db = connect(process.env.DATABASE_URL!);
const suite = suiteScope();
let api: Api;

beforeAll(async () => {
  const users = await serve(suite, () => Response.json(alice));
  api = await serve(suite, buildApp({ db, usersUrl: users.url, eventsSecret: 'shared' }));
  await db.insertInto('products').values({ sku: 'book', priceCents: 1000, available: 5 }).execute();
  await db.insertInto('accounts').values({ userId: 1, balanceCents: 5000 }).execute();
});
afterAll(() => db.destroy());

test.for([5, 2])('an order of %d books takes them from the stock of five', async (quantity, t) => {
  await api.with({ bearer: 'alice' }).post('/orders').send({ sku: 'book', quantity }).expect(201);

  const { rows } = await (await database(t)).query('select available from products');
  expect(rows).toEqual([{ available: 5 - quantity }]);
});

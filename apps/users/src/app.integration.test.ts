import { database } from '@kit/db';
import { expect, test, type TestContext } from 'vitest';
import { buildApp } from './app.js';

const alice = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };

async function start(t: TestContext) {
  const db = await database(t);
  const app = buildApp({ databaseUrl: db.url, tokenSecret: 'secret', hashCost: 16 });
  t.onTestFinished(() => app.close());
  const post = (url: string, payload: object) => app.inject({ method: 'POST', url, payload });
  return { db, app, post };
}

test('registers a user, and stores no plain password', async (t) => {
  const { db, post } = await start(t);

  const response = await post('/users', alice);

  expect(response.statusCode).toBe(201);
  expect(response.json()).toEqual({
    id: 1,
    email: alice.email,
    name: 'Alice',
    createdAt: expect.any(String),
  });
  expect(JSON.stringify((await db.query('select * from users')).rows)).not.toContain(
    alice.password,
  );
  expect((await post('/users', alice)).statusCode).toBe(409);
});

test('logs in with the right password only', async (t) => {
  const { app, post } = await start(t);
  await post('/users', alice);

  expect((await post('/login', { ...alice, password: 'wrong' })).statusCode).toBe(401);
  const headers = { authorization: `Bearer ${(await post('/login', alice)).json().token}` };

  expect((await app.inject({ url: '/users/me', headers })).json()).toMatchObject({ name: 'Alice' });
  expect((await app.inject('/users/me')).statusCode).toBe(401);
});

test('lists users a page at a time', async (t) => {
  const { app, post } = await start(t);
  for (const name of ['alice', 'bob', 'carol'])
    await post('/users', { ...alice, name, email: `${name}@example.com` });
  const headers = { authorization: `Bearer ${(await post('/login', alice)).json().token}` };

  const response = await app.inject({ url: '/users?limit=1&offset=1', headers });

  expect(response.json()).toMatchObject({ total: 3, users: [{ id: 2, name: 'bob' }] });
});

test.for([
  ['/health', 200],
  ['/users/1', 404],
  ['/users/one', 400],
  ['/users', 401],
] as const)('GET %s on an empty database is %d', async ([url, status], t) => {
  const { app } = await start(t);
  expect((await app.inject(url)).statusCode).toBe(status);
});

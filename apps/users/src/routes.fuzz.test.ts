import { database } from '@kit/db';
import { fuzzHttp } from '@kit/fuzz';
import { test, type TestContext } from 'vitest';
import { startUsers } from '../test/start.js';

const alice = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };

async function withAlice(t: TestContext) {
  const { api } = await startUsers(t);
  async function signUp() {
    await api.post('/users').send(alice);
    const { body } = await api.post('/login').send(alice).expect(200);
    return { url: api.url, headers: { authorization: `Bearer ${body.token}` } };
  }
  return { ...(await signUp()), signUp };
}

test('POST /users', async (t) => {
  const { api } = await startUsers(t);
  const db = await database(t);
  // With the email taken, no odd name would reach the database.
  const emptied = () => db.query('delete from users').then(() => api.url);

  await fuzzHttp(t, emptied, { method: 'POST', path: '/users', examples: [alice] });
});

test('POST /login', async (t) => {
  const { url } = await withAlice(t);
  const { email, password } = alice;
  await fuzzHttp(t, url, { method: 'POST', path: '/login', examples: [{ email, password }] });
});

test('GET /users', async (t) => {
  const { url, headers } = await withAlice(t);
  await fuzzHttp(t, url, {
    method: 'GET',
    path: '/users',
    query: { limit: 5, offset: 0 },
    headers,
  });
});

test('GET /users/:id', async (t) => {
  const { url } = await withAlice(t);
  await fuzzHttp(t, url, { method: 'GET', path: '/users/:id', params: { id: 1 } });
});

test.for(['/users/me', '/health'])('GET %s', async (path, t) => {
  const { url, headers } = await withAlice(t);
  await fuzzHttp(t, url, { method: 'GET', path, headers });
});

test('DELETE /users/me', async (t) => {
  const { signUp } = await withAlice(t);
  await fuzzHttp(t, signUp, { method: 'DELETE', path: '/users/me' });
});

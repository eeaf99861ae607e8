import { database } from '@kit/db';
import { redis } from '@kit/db/redis';
import { serve } from '@kit/http';
import { Redis } from 'ioredis';
import { expect, test, type TestContext } from 'vitest';
import { FakeProfileCache } from '../test/fake-profile-cache.js';
import { buildApp } from './app.js';
import { RedisProfileCache } from './redis-profile-cache.js';

async function realCache(t: TestContext) {
  const { url } = await redis(t);
  const client = new Redis(url);
  t.onTestFinished(() => client.disconnect());
  return new RedisProfileCache(client);
}

test.for([
  ['the real cache', realCache],
  ['its fake', async () => new FakeProfileCache()],
] as const)('%s stores, replaces and forgets a profile', async ([, open], t) => {
  const cache = await open(t);
  const alice = { id: 1, email: 'alice@example.com', name: 'Alice', createdAt: new Date(0) };

  await cache.forget(1);
  await cache.set({ ...alice, name: 'Old' });
  await cache.set(alice);
  expect(await cache.get(1)).toEqual(alice);

  await cache.forget(1);
  expect(await cache.get(1)).toBeUndefined();
});

test('the service reads through the cache, and forgets a deleted user', async (t) => {
  const [db, { url: redisUrl }] = await Promise.all([database(t), redis(t)]);
  const app = buildApp({ databaseUrl: db.url, redisUrl, tokenSecret: 'secret', hashCost: 16 });
  t.onTestFinished(() => app.close());
  const api = await serve(t, app);
  const alice = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };
  await api.post('/users').send(alice).expect(201);
  const { body } = await api.post('/login').send(alice).expect(200);
  await api.get('/users/1').expect(200);

  await db.query("update profiles set name = 'Changed behind its back'");
  await api.get('/users/1').expectJson({ name: 'Alice' });

  await api.with({ bearer: body.token }).delete('/users/me').expect(204);
  await api.get('/users/1').expect(404);
});

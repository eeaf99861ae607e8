import { calls, spy, when } from '@kit/mock';
import { expect, test } from 'vitest';
import { FakeProfileCache } from '../test/fake-profile-cache.js';
import { FakeUserRepository } from '../test/fake-user-repository.js';
import { withCache } from './with-cache.js';

const newUser = { email: 'alice@example.com', name: 'Alice', passwordHash: 'hash' };

test('a second read comes from the cache', async (t) => {
  const store = spy(t, new FakeUserRepository());
  const users = withCache(store, new FakeProfileCache());
  const alice = await users.create(newUser);

  expect([await users.findById(alice.id), await users.findById(alice.id)]).toEqual([alice, alice]);
  expect(calls(store.findById)).toHaveLength(1);
});

test('a miss is not remembered', async () => {
  const users = withCache(new FakeUserRepository(), new FakeProfileCache());

  expect(await users.findById(1)).toBeUndefined();
  await users.create(newUser);

  expect(await users.findById(1)).toMatchObject({ name: 'Alice' });
});

test('a cache that is down changes no answer', async (t) => {
  const cache = spy(t, new FakeProfileCache());
  when(cache.get).rejects(new Error('down'));
  when(cache.set).rejects(new Error('down'));
  const users = withCache(new FakeUserRepository(), cache);
  const alice = await users.create(newUser);

  expect(await users.findById(alice.id)).toEqual(alice);
});

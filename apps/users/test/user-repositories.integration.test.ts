import { database } from '@kit/db';
import { describe, expect, test, type TestContext } from 'vitest';
import { EmailTaken } from '../src/errors.js';
import { PgUserRepository } from '../src/pg-user-repository.js';
import { newUserFactory } from './factories.js';
import { FakeUserRepository } from './fake-user-repository.js';

// One set of tests for both, so that the fake cannot drift from what it stands for.
describe.for([
  { name: 'the fake', open: async () => new FakeUserRepository() },
  {
    name: 'Postgres',
    open: async (t: TestContext) => new PgUserRepository((await database(t)).pool),
  },
])('$name', ({ open }) => {
  test('lists a page of users in the order of their ids', async (t) => {
    const users = await open(t);
    const [, second] = await newUserFactory(users).createList(3);

    expect(second).toEqual({
      id: 2,
      email: 'user2@example.com',
      name: 'User 2',
      createdAt: expect.any(Date),
    });
    expect(await users.list({ limit: 1, offset: 1 })).toEqual({ users: [second], total: 3 });
  });

  test('finds a user, or nothing', async (t) => {
    const users = await open(t);
    const user = await newUserFactory(users).create({ passwordHash: 'hash' });

    expect(await users.findById(user.id)).toEqual(user);
    expect(await users.findCredentials(user.email)).toEqual({ id: 1, passwordHash: 'hash' });
    expect(await users.findById(2)).toBeUndefined();
    expect(await users.findCredentials('nobody@example.com')).toBeUndefined();
    await expect(users.findById(1, AbortSignal.abort())).rejects.toThrow('aborted');
  });

  test('refuses a taken email and an empty name, and keeps nothing of either', async (t) => {
    const factory = newUserFactory(await open(t));
    const { email } = await factory.create();

    await expect(factory.create({ email })).rejects.toThrow(EmailTaken);
    await expect(factory.create({ email: 'b@example.com', name: '' })).rejects.toThrow(
      'profiles_name_check',
    );
    expect(await factory.create({ email: 'b@example.com' })).toMatchObject({ id: 4 });
  });
});

import { database } from '@kit/db';
import { expect, test } from 'vitest';
import { EmailTaken } from './errors.js';
import { PgUserRepository } from './pg-user-repository.js';

const alice = { email: 'alice@example.com', name: 'Alice', passwordHash: 'hash' };

test('stores a user', async (t) => {
  const db = await database(t);
  const users = new PgUserRepository(db.pool);

  await users.create(alice);

  expect(await users.findById(1)).toMatchObject({ name: 'Alice' });
});

test('refuses a second user with the same email', async (t) => {
  const users = new PgUserRepository((await database(t)).pool);
  await users.create(alice);

  await expect(users.create(alice)).rejects.toThrow(EmailTaken);

  expect(await users.list({ limit: 10, offset: 0 })).toMatchObject({ total: 1 });
});

test('leaves no user behind when the profile is refused', async (t) => {
  const db = await database(t);

  await expect(new PgUserRepository(db.pool).create({ ...alice, name: '' })).rejects.toThrow(
    'profiles_name_check',
  );

  expect((await db.query('select * from users')).rows).toEqual([]);
});

test('of two registrations at once, one wins', async (t) => {
  const db = await database(t, { isolation: 'reset' });
  const users = new PgUserRepository(db.pool);

  const results = await Promise.allSettled([users.create(alice), users.create(alice)]);

  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

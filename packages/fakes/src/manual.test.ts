// The examples of docs/fakes.md.
import { expect, test } from 'vitest';
import { shop } from '../test/shop.js';
import {
  fakeRepository,
  ForeignKeyViolation,
  snapshot,
  transaction,
  UniqueViolation,
} from './index.js';

interface User {
  id: number;
  email: string;
  role: 'member' | 'admin';
}

interface Order {
  id: number;
  userId: number;
}

test('refuses what the database would', async () => {
  const users = fakeRepository<User, 'role'>({
    name: 'users',
    unique: ['email'],
    defaults: { role: 'member' },
  });
  const orders = fakeRepository<Order>({ references: { userId: users } });

  const alice = await users.insert({ email: 'alice@example.com' });
  await orders.insert({ userId: alice.id });

  await expect(users.insert({ email: alice.email })).rejects.toThrow(UniqueViolation);
  await expect(users.delete(alice.id)).rejects.toThrow(ForeignKeyViolation);
});

test('filters', async () => {
  const { users } = shop();
  await users.insert([17, 30, 40].map((age) => ({ email: `${age}@example.com`, age })));

  const adults = await users.find({
    where: { age: { gte: 18 }, or: [{ role: null }, { email: { like: '%@example.com' } }] },
    orderBy: { age: 'desc', email: 'asc' },
    limit: 10,
  });

  expect(adults.map(({ age }) => age)).toEqual([40, 30]);
});

test('transactions', async () => {
  const { users, orders } = shop();

  const placing = transaction([users, orders], async () => {
    await users.insert({ email: 'alice@example.com' });
    await orders.insert({ userId: 99 });
  });

  await expect(placing).rejects.toMatchObject({ code: '23503' });
  expect(await users.count()).toBe(0);
});

test('snapshots', async () => {
  const { users, orders } = shop();

  const empty = snapshot([users, orders]);
  await users.insert({ email: 'alice@example.com' });
  empty.restore();

  expect(await users.count()).toBe(0);
});

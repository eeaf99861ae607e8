// The examples of docs/fakes.md.
import { randomUUID } from 'node:crypto';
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

test('a realistic schema', async () => {
  interface Tenant {
    id: number;
    plan: string;
    ownerId?: number;
  }
  interface Member {
    id: number;
    tenantId: number;
    email: string;
    age: number;
    invitedBy?: number;
    deletedAt?: Date;
  }
  interface Invoice {
    id: string;
    tenantId: number;
    memberId: number;
  }
  const tenants = fakeRepository<Tenant>({
    name: 'tenants',
    types: { plan: ['free', 'team'] },
    references: { ownerId: { to: () => members, deferred: true } },
  });
  const members = fakeRepository<Member>({
    name: 'members',
    checks: { adult: (row) => row.age >= 18 },
    unique: [
      ['tenantId', 'id'],
      { name: 'live_email', by: (row) => row.email.toLowerCase(), where: (row) => !row.deletedAt },
    ],
    references: { tenantId: tenants, invitedBy: { to: 'self', onDelete: 'set null' } },
  });
  const invoices = fakeRepository<Invoice>({
    name: 'invoices',
    generateId: () => randomUUID(),
    references: { 'tenantId, memberId': { to: members, toColumns: ['tenantId', 'id'] } },
  });

  const alice = { tenantId: 1, email: 'alice@example.com', age: 30 };
  await transaction([tenants, members], async () => {
    await tenants.insert({ plan: 'free', ownerId: 1 });
    await members.insert(alice);
  });
  await expect(members.insert({ ...alice, email: 'ALICE@example.com' })).rejects.toThrow(
    'live_email',
  );
  await expect(invoices.insert({ tenantId: 2, memberId: 1 })).rejects.toThrow(ForeignKeyViolation);
});

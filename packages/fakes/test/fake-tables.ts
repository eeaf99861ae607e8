import { fakeRepository, transaction } from '../src/index.js';

/** The tables of testdata/migrations, as fakes. */
export function fakeTables() {
  const nulls = (...columns: string[]) => Object.fromEntries(columns.map((name) => [name, null]));
  const users = fakeRepository<any>({
    name: 'users',
    unique: ['email', 'big', 'born', ['team', 'nick']],
    notNull: ['email'],
    defaults: { ...nulls('team', 'nick', 'big', 'born', 'boss'), score: 1 },
    references: { boss: 'self' },
  });
  const orders = fakeRepository<any>({
    name: 'orders',
    defaults: nulls('owner', 'parent'),
    references: {
      owner: { to: users, onDelete: 'cascade' },
      parent: { to: 'self', onDelete: 'cascade' },
    },
  });
  const items = fakeRepository<any>({
    name: 'items',
    key: 'sku',
    notNull: ['fragile'],
    defaults: { ...nulls('order', 'checker'), fragile: false },
    references: { order: { to: orders, onDelete: 'cascade' }, checker: users },
  });
  const tenants = fakeRepository<any>({
    name: 'tenants',
    types: { slug: 'varchar(2)', plan: ['free', 'team', 'enterprise'] },
    unique: [{ name: 'one_slug', by: 'slug' }],
    notNull: ['slug', 'plan'],
    defaults: { plan: 'free', owner: null },
    references: { owner: { to: () => members, deferred: true } },
  });
  const members = fakeRepository<any>({
    name: 'members',
    types: { age: 'smallint' },
    notNull: ['tenant'],
    defaults: nulls('email', 'inviter', 'gone', 'age'),
    checks: {
      adult: (row) => row.age === null || row.age >= 18,
      a_guest_has_a_host: (row) => row.email !== null || row.inviter !== null,
    },
    unique: [
      ['id', 'tenant'],
      {
        name: 'live_email',
        by: (row) => [row.tenant, row.email.toLowerCase()],
        where: (row) => !row.gone,
      },
      { name: 'one_elder', by: 'tenant', where: (row) => row.age > 60 },
    ],
    references: {
      tenant: { to: tenants, onDelete: 'cascade' },
      inviter: { to: 'self', onDelete: 'set null' },
    },
  });
  const invoices = fakeRepository<any>({
    name: 'invoices',
    types: { id: 'uuid' },
    defaults: nulls('tenant', 'member', 'slug'),
    references: {
      slug: { to: tenants, toColumns: 'slug', onDelete: 'set null', name: 'billed_to' },
      'tenant, member': { to: members, toColumns: ['tenant', 'id'] },
    },
  });
  const all = [users, orders, items, tenants, members, invoices];
  return {
    tenants,
    members,
    invoices,
    users,
    orders,
    items,
    transaction: (work: () => Promise<unknown>) => transaction(all, work),
  };
}

export type Tables = ReturnType<typeof fakeTables>;

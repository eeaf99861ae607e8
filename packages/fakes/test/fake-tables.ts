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
  return {
    users,
    orders,
    items,
    transaction: (work: () => Promise<unknown>) => transaction([users, orders, items], work),
  };
}

export type Tables = ReturnType<typeof fakeTables>;

import { fakeRepository } from '@kit/fakes';
import type { Order, OrderRepository } from '../src/ports.js';

/** The tables that orders need. fake-schema.integration.test.ts keeps them like the migrations'. */
export function fakeTables() {
  const products = fakeRepository<{ sku: string; priceCents: number; available: number }>({
    name: 'products',
    key: 'sku',
    notNull: ['priceCents', 'available'],
    checks: { products_available_check: (row) => row.available >= 0 },
  });
  const orders = fakeRepository<Order>({
    name: 'orders',
    notNull: ['sku', 'quantity', 'totalCents'],
    references: { sku: products },
  });
  return { products, orders };
}

/** The orders of a shop that sells one book, as `shop` does on Postgres. */
export function fakeOrders(): OrderRepository {
  const { products, orders } = fakeTables();
  const stocked = products.insert({ sku: 'book', priceCents: 1000, available: 5 });
  const listFor = (userId: number) => orders.find({ where: { userId }, orderBy: { id: 'asc' } });
  return {
    create: (order) => stocked.then(() => orders.insert(order)),
    listFor,
    async anonymize(userId) {
      for (const { id } of await listFor(userId)) await orders.update(id, { userId: null });
    },
  };
}

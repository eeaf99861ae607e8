import { fakeRepository } from '@kit/fakes';
import type { Order, OrderRepository } from '../src/ports.js';

export function fakeOrders(): OrderRepository {
  const orders = fakeRepository<Order>();
  const listFor = (userId: number) => orders.find({ where: { userId }, orderBy: { id: 'asc' } });
  return {
    create: (order) => orders.insert(order),
    listFor,
    async anonymize(userId) {
      for (const { id } of await listFor(userId)) await orders.update(id, { userId: null });
    },
  };
}

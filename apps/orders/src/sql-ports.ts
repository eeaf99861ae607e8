import type { Database } from './database.js';
import { OutOfStock, PaymentDeclined } from './errors.js';
import type { Mailer, OrderRepository, Payments, Stock } from './ports.js';

export function sqlStock(db: Database): Stock {
  const adjust = (sku: string, by: number): Promise<{ priceCents: number } | undefined> =>
    db
      .updateTable('products')
      .set((row) => ({ available: row('available', '+', by) }))
      .where('sku', '=', sku)
      .where('available', '>=', -by)
      .returning('priceCents')
      .executeTakeFirst();
  return {
    async reserve({ sku, quantity }) {
      const product = await adjust(sku, -quantity);
      if (product === undefined) throw new OutOfStock();
      return product.priceCents * quantity;
    },
    release: async ({ sku, quantity }) => void (await adjust(sku, quantity)),
  };
}

/** Payment from a prepaid balance. */
export function sqlPayments(db: Database): Payments {
  const adjust = (userId: number, by: number): Promise<{ numUpdatedRows: bigint }> =>
    db
      .updateTable('accounts')
      .set((row) => ({ balanceCents: row('balanceCents', '+', by) }))
      .where('userId', '=', userId)
      .where('balanceCents', '>=', -by)
      .executeTakeFirstOrThrow();
  return {
    async charge(userId, cents) {
      if ((await adjust(userId, -cents)).numUpdatedRows === 0n) throw new PaymentDeclined();
    },
    refund: async (userId, cents) => void (await adjust(userId, cents)),
  };
}

export function sqlOrders(db: Database): OrderRepository {
  return {
    create: (order) =>
      db.insertInto('orders').values(order).returningAll().executeTakeFirstOrThrow(),
    listFor: (userId) =>
      db.selectFrom('orders').selectAll().where('userId', '=', userId).orderBy('id').execute(),
    async anonymize(userId) {
      await db.updateTable('orders').set({ userId: null }).where('userId', '=', userId).execute();
    },
  };
}

/** Queues mail in a table, for a relay to deliver. */
export function sqlMailer(db: Database): Mailer {
  return {
    async send({ to, subject }) {
      await db.insertInto('outbox').values({ recipient: to, subject }).execute();
    },
  };
}

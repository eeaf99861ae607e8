import type { TestScope } from '@kit/core';
import { database } from '@kit/db';
import { connect } from '../src/database.js';

/** A database with five books at 10.00 each, and a balance of 30.00 for user 1. */
export async function shop(t: TestScope, options?: Parameters<typeof database>[1]) {
  const { url } = await database(t, options);
  const db = connect(url);
  t.onTestFinished(() => db.destroy());
  await db.insertInto('products').values({ sku: 'book', priceCents: 1000, available: 5 }).execute();
  await db.insertInto('accounts').values({ userId: 1, balanceCents: 3000 }).execute();
  return {
    db,
    url,
    /** What is left of the books and of the balance. */
    left: () =>
      db
        .selectFrom(['products', 'accounts'])
        .select(['available', 'balanceCents'])
        .executeTakeFirstOrThrow(),
  };
}

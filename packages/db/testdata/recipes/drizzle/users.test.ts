import { drizzle } from 'drizzle-orm/node-postgres';
import { afterAll, expect, test } from 'vitest';
import { users } from './schema.js';

const db = drizzle(process.env.DATABASE_URL!);
afterAll(() => db.$client.end());

test.for(['alice@example.com', 'bob@example.com'])('%s is the only user', async (email) => {
  await db.transaction((tx) => tx.insert(users).values({ email }));

  expect(await db.select().from(users)).toEqual([{ id: 1, email }]);
});

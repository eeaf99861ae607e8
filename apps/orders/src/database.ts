import { CamelCasePlugin, Kysely, PostgresDialect, type Generated } from 'kysely';
import pg from 'pg';
import type { Order } from './ports.js';

interface Tables {
  products: { sku: string; priceCents: number; available: number };
  accounts: { userId: number; balanceCents: number };
  orders: Omit<Order, 'id'> & { id: Generated<number> };
  outbox: { id: Generated<number>; recipient: string; subject: string };
}

export type Database = Kysely<Tables>;

/** `destroy()` closes its pool. */
export function connect(url: string): Database {
  const pool = new pg.Pool({ connectionString: url }).on('error', (error) => console.error(error));
  return new Kysely({ dialect: new PostgresDialect({ pool }), plugins: [new CamelCasePlugin()] });
}

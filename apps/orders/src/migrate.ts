import { Migrator, sql, type Migration } from 'kysely';
import { connect } from './database.js';

const MIGRATIONS: Record<string, Migration> = {
  '1_orders': {
    async up({ schema }) {
      await schema
        .createTable('products')
        .addColumn('sku', 'text', (column) => column.primaryKey())
        .addColumn('price_cents', 'integer', (column) => column.notNull())
        .addColumn('available', 'integer', (column) => column.notNull().check(sql`available >= 0`))
        .execute();
      await schema
        .createTable('accounts')
        .addColumn('user_id', 'integer', (column) => column.primaryKey())
        .addColumn('balance_cents', 'integer', (column) => column.notNull())
        .execute();
      await schema
        .createTable('orders')
        .addColumn('id', 'integer', (column) => column.generatedAlwaysAsIdentity().primaryKey())
        .addColumn('user_id', 'integer')
        .addColumn('sku', 'text', (column) => column.notNull().references('products.sku'))
        .addColumn('quantity', 'integer', (column) => column.notNull())
        .addColumn('total_cents', 'integer', (column) => column.notNull())
        .execute();
      await schema.createIndex('orders_user_id').on('orders').column('user_id').execute();
    },
  },
  '2_outbox': {
    async up({ schema }) {
      await schema
        .createTable('outbox')
        .addColumn('id', 'integer', (column) => column.generatedAlwaysAsIdentity().primaryKey())
        .addColumn('recipient', 'text', (column) => column.notNull())
        .addColumn('subject', 'text', (column) => column.notNull())
        .execute();
    },
  },
};

/** Applies the migrations that the database does not have yet. */
export async function migrate(databaseUrl: string): Promise<void> {
  const db = connect(databaseUrl);
  const migrator = new Migrator({ db, provider: { getMigrations: async () => MIGRATIONS } });
  const { error } = await migrator.migrateToLatest().finally(() => db.destroy());
  if (error !== undefined) throw new Error('A migration failed.', { cause: error });
}

import { readdir, readFile } from 'node:fs/promises';
import pg from 'pg';
import { inTransaction } from './transaction.js';

const FOLDER = new URL('../migrations/', import.meta.url);

/** Applies the migrations that the database does not have yet. Gives their names. */
export async function migrate(databaseUrl: string): Promise<string[]> {
  const pool = new pg.Pool({ connectionString: databaseUrl });
  const names = (await readdir(FOLDER)).sort((a, b) => parseInt(a) - parseInt(b));
  return inTransaction(pool, async (client) => {
    await client.query("select pg_advisory_xact_lock(hashtext('migrations'))");
    await client.query('create table if not exists migrations (name text primary key)');
    const applied = [];
    for (const name of names) {
      const { rowCount } = await client.query(
        'insert into migrations values ($1) on conflict do nothing',
        [name],
      );
      if (rowCount === 0) continue;
      await client.query(await readFile(new URL(name, FOLDER), 'utf8'));
      applied.push(name);
    }
    return applied;
  }).finally(() => pool.end());
}

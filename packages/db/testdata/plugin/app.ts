import pg from 'pg';

// Made at import time, with no handler for errors, as many applications do.
export const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });

export const add = (name: string) => pool.query('insert into items (name) values ($1)', [name]);
export const items = async () =>
  (await pool.query('select id, name from items order by id')).rows
    .map(({ id, name }) => `${id}${name}`)
    .join();

export async function once(config: string | pg.ClientConfig, sql: string) {
  const client = new pg.Client(config).on('error', () => {});
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

import { Pool } from 'pg';

const pool = new Pool({ connectionString: process.env.DATABASE_URL, allowExitOnIdle: true });

export async function add(name: string): Promise<number> {
  return (await pool.query('insert into items (name) values ($1) returning id', [name])).rows[0].id;
}

import pg from 'pg';

// Made at import time, with no handler for errors, as many applications do.
export const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });

export const add = (name: string) => pool.query('insert into items (name) values ($1)', [name]);
export const items = async () =>
  (await pool.query('select id, name from items order by id')).rows
    .map(({ id, name }) => `${id}${name}`)
    .join();

import pg from 'pg';
import { pool } from './users.js';

const TAKE = `delete from jobs
  where id = (select id from jobs order by id limit 1 for update skip locked) returning email`;

export async function enqueue(email: string): Promise<void> {
  await pool.query('insert into jobs (email) values ($1)', [email]);
  await pool.query('notify jobs');
}

/** Takes one job at each notification, until it is stopped. */
export async function startWorker(handle: (email: string) => void): Promise<() => Promise<void>> {
  const client = new pg.Client(process.env.DATABASE_URL);
  let working = Promise.resolve();
  client.on('notification', () => {
    working = working.then(async () => {
      for (const { email } of (await client.query(TAKE)).rows) handle(email);
    });
  });
  await client.connect();
  await client.query('listen jobs');
  return async () => {
    client.removeAllListeners('notification');
    await working;
    await client.end();
  };
}

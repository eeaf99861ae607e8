// These kill processes of the local server that this run started.
import { once } from 'node:events';
import { database } from '@kit/db';
import { expect, test } from 'vitest';

async function kill(t, pidSql: string, signal: string) {
  const client = await (await database(t, { isolation: 'clone' })).pool.connect();
  const { rows } = await client.query(pidSql);
  const lost = once(client, 'error');
  process.kill(Number(rows[0].pid), signal);
  await lost;
  client.on('error', () => {}).release(true);
  // Time for the server to end its other backends.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  return rows.length;
}

const count = async (db) => (await db.query('select count(*)::int from items')).rows[0].count;

test('passes: kills a backend', async (t) => {
  expect(await kill(t, 'select pg_backend_pid() as pid', 'SIGKILL')).toBe(1);
});

test.for(['rollback', 'reset', 'clone'] as const)('passes: then %s', async (isolation, t) => {
  expect(await count(await database(t, { isolation }))).toBe(0);
});

test('passes: stops the server', async (t) => {
  const sql = "select split_part(pg_read_file('postmaster.pid'), E'\\n', 1) as pid";
  expect(await kill(t, sql, 'SIGQUIT')).toBe(1);
});

test('fails /Postgres went down/: then', async (t) => {
  await count(await database(t));
});

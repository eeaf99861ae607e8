import postgres from 'postgres';
import { expect, test } from 'vitest';
import { once } from './app.js';

const developer = process.env.KIT_TEST_DEVELOPER_URL!;
const name = new URL(developer).pathname.slice(1);

test('fails /DATABASE_URL in the environment.*allowConnectionsTo/: swallows the refusal', async () => {
  await once(developer, 'create table harm ()').catch(() => {});
});

test('fails /Kit refused a connection/: uses postgres.js, and another name for the host', async () => {
  const sql = postgres(developer.replace('127.0.0.1', 'localhost'));
  await sql`create table harm ()`.finally(() => sql.end());
});

test("fails /did not make/: asks Kit's server for that database", async () => {
  await once({ database: name }, 'create table harm ()').catch(() => {});
});

test('fails /refused to drop/: drops it from the maintenance database', async () => {
  await once({ database: 'postgres' }, `drop database ${name}`).catch(() => {});
});

test('passes: an allowed database is reached', async () => {
  expect(await once(process.env.REPORTS_URL!, 'select 1 as one')).toEqual([{ one: 1 }]);
});

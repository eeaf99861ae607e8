import { expect, test } from 'vitest';
import { once } from './app.js';

test('passes: a file that has not connected has no database', async () => {
  const sql = `select from pg_database where datname = '${process.env.PGDATABASE}'`;
  expect(await once(process.env.REPORTS_URL!, sql)).toEqual([]);
});

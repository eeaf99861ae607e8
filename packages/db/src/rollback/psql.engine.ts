import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, inject, test, vi } from 'vitest';
import { inEveryMode } from '../../test/drivers.js';
import { TESTDATA } from '../../test/harness.js';
import { setupPostgres } from '../index.js';

// The real set-up, with the broker in its own thread: execFileSync blocks this one.
let tearDown: () => Promise<void>;
beforeAll(async () => {
  vi.stubEnv('KIT_BACKEND', '');
  vi.stubEnv('KIT_POSTGRES_URL', inject('serverUrl'));
  tearDown = await setupPostgres({ migrations: `${TESTDATA}migrations` })();
});
afterAll(() => tearDown());

const SCRIPT = String.raw`
insert into items (name) values ('a');
insert into items (name) values ('a');
\echo :SQLSTATE
\set ON_ERROR_ROLLBACK on
begin;
copy items (name) from stdin;
b
\.
select 1/0;
commit;
\lo_import /dev/null
\lo_unlink :LASTOID
\dt items
select string_agg(name, '' order by name) from items;
`;

test('psql, called with execFileSync', async () => {
  const output = await inEveryMode(async (url) =>
    execFileSync('psql', ['-XAt', url], {
      input: SCRIPT,
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 60_000,
    }).replace(/lo_(\w+) \d+/g, 'lo_$1'),
  );
  expect(output).toBe(
    'INSERT 0 1\n23505\nBEGIN\nCOPY 1\nCOMMIT\nlo_import\nlo_unlink\npublic|items|table|postgres\nab\n',
  );
});

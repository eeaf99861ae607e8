import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { startPostgres, type Server } from '@kit/containers';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { folderWith } from '../../../test/files.js';
import { TESTDATA } from '../../../test/harness.js';
import { ask } from '../../../test/set-up.js';

// Debian's own Postgres, whose pg_dump matches its server.
const version = Math.min(...readdirSync('/usr/lib/postgresql').map(Number));
const run = (program: string, ...args: string[]) =>
  execFileSync(`/usr/lib/postgresql/${version}/bin/${program}`, args);

const CONTENTS = `select json_build_array(current_setting('server_version_num')::int / 10000,
  (select json_agg(i order by id) from items i), (select json_agg(c order by code) from countries c), (select last_value from items_id_seq),
  (select json_agg(array[relname, relowner::regrole::text, relacl::text] order by relname) from pg_class where relnamespace = 'public'::regnamespace))::text`;

let server: Server;
let url: string;
beforeAll(async () => {
  vi.stubEnv('KIT_BACKEND', 'local');
  vi.stubEnv('KIT_POSTGRES_IMAGE', '');
  server = await startPostgres({ version });
  url = server.url.replace('/postgres?', '/shop?');
  run(
    'psql',
    server.url,
    '-c',
    'create database shop',
    '-c',
    'create role owner',
    '-c',
    'create role reader',
  );
  const rows = String.raw`insert into items (name) values (E'a\r\nb'), (E'\\.'), ('-- Down'), ('é;');
    alter table items owner to owner; grant select on countries to reader`;
  run('psql', url, '-v', 'ON_ERROR_STOP=1', '-f', `${TESTDATA}migrations/1_schema.sql`, '-c', rows);
});
afterAll(() => server.stop());

test.for(
  [
    [],
    ['--clean'],
    ['--clean', '--create', '--compress=5'],
    ['--inserts', '--encoding=LATIN1'],
  ].map((flags) => ({ flags })),
)(
  'what pg_dump $flags writes gives the same database, on the version that is asked for',
  async ({ flags }, t) => {
    const migrations = `${folderWith(t, {})}/dump.sql`;
    run('pg_dump', ...flags, '--file', migrations, url);

    const loaded = await ask({ migrations, version }, CONTENTS);

    expect(loaded).toBe(run('psql', url, '-At', '-c', CONTENTS).toString().trimEnd());
    expect(JSON.parse(loaded as string)[0]).toBe(version);
  },
);

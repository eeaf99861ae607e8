import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import pg from 'pg';
import { expect, inject, test, vi, type TestContext } from 'vitest';
import { folderWith } from '../../test/files.js';
import { connect, value } from '../../test/harness.js';
import { ask, useOwnServer } from '../../test/set-up.js';
import { newId } from '../cluster/names.js';
import { setupPostgres } from '../index.js';

useOwnServer();

const PG = JSON.stringify(createRequire(import.meta.url).resolve('pg'));

/** A migration tool, which reads DB_URL after it has run `first`. */
function tool(t: TestContext, first = '') {
  const folder = folderWith(t, {
    'migrate.cjs': `${first}; const client = new (require(${PG}).Client)(process.env.DB_URL);
      client.connect().then(() => client.query('create table stamp as select random()')).catch(() => {}).finally(() => client.end());`,
    'db/1.js': '',
  });
  const migrations = { command: `node ${folder}/migrate.cjs`, inputs: [`${folder}/db/**`] };
  return { folder, options: { migrations, env: { DB_URL: 'url' } } as const };
}

async function developerDatabase(t: TestContext) {
  const name = `developer_${newId()}`;
  await (await connect(t, inject('serverUrl'))).query(`create database ${name}`);
  const url = Object.assign(new URL(inject('serverUrl')), { pathname: `/${name}` }).href;
  const client = await connect(t, url);
  return {
    url,
    tables: () => value(client, 'select count(*)::int from pg_class where oid > 16383'),
  };
}

test('a command runs again only when an input changes, or always if it has none', async (t) => {
  const { folder, options } = tool(t);
  const first = await ask(options, 'table stamp');
  expect(await ask(options, 'table stamp')).toBe(first);

  writeFileSync(join(folder, 'db/.2.js'), '');
  expect(await ask(options, 'table stamp')).not.toBe(first);

  const always = { ...options, migrations: { command: options.migrations.command } };
  expect(await ask(always, 'table stamp')).not.toBe(await ask(always, 'table stamp'));
});

test('the roles of a migration that was edited as it ran do not reach later runs', async (t) => {
  vi.stubEnv('KIT_POSTGRES_URL', '');
  vi.stubEnv('KIT_BACKEND', 'local');
  const original = 'create table t ()';
  const folder = folderWith(t, {
    'db/1.sql': original,
    'edited.sql': `${original}; create role late`,
    'migrate.cjs': `const fs = require('node:fs'); process.chdir(__dirname);
      if (fs.existsSync('edited.sql')) fs.renameSync('edited.sql', 'db/1.sql');
      const client = new (require(${PG}).Client)(process.env.DATABASE_URL);
      client.connect().then(() => client.query(fs.readFileSync('db/1.sql', 'utf8'))).finally(() => client.end());`,
  });
  const migrations = { command: `node ${folder}/migrate.cjs`, inputs: [`${folder}/db/**`] };
  const hasRole = () => ask({ migrations }, "select to_regrole('late') is not null");
  expect(await hasRole()).toBe(true);

  writeFileSync(join(folder, 'db/1.sql'), original);

  expect(await hasRole()).toBe(false);
});

test.for([
  [
    { command: 'echo one; echo two >&2; exit 3' },
    /exit code 3\. Its output ends:\n(one\ntwo|two\none)$/,
  ],
  [{ command: 'true' }, 'The migrations ("true") left the database empty'],
  [{ command: 'true', inputs: ['src/**', 'nowhere/**'] }, 'The input "nowhere/**" matches no file'],
] as const)('the command %j fails the run', async ([migrations, message]) => {
  await expect(setupPostgres({ migrations } as never)()).rejects.toThrow(message);
});

test("a command that loads a .env over Kit's variables is stopped, even if it catches the error", async (t) => {
  const developer = await developerDatabase(t);
  const { options } = tool(t, `process.env.DB_URL = '${developer.url}'`);

  await expect(setupPostgres(options)()).rejects.toThrow('Kit refused a connection');
  expect(await developer.tables()).toBe(0);
});

test("a function sees Kit's variables, and cannot use a pool from before", async (t) => {
  const developer = await developerDatabase(t);
  vi.stubEnv('DATABASE_URL', developer.url);
  const migrate = async (client: pg.Client) => {
    await client.on('error', () => {}).connect();
    await client.query('create table t as select 1').finally(() => client.end());
  };
  const early = new pg.Client(process.env.DATABASE_URL);

  expect(await ask({ migrations: () => migrate(new pg.Client()) }, 'table t')).toBe(1);
  await expect(
    setupPostgres({ migrations: () => migrate(early).catch(() => {}) })(),
  ).rejects.toThrow('made at import time');
  expect([process.env.DATABASE_URL, await developer.tables()]).toEqual([developer.url, 0]);
});

test("a native tool does not see the developer's other URLs", async (t) => {
  const developer = await developerDatabase(t);
  vi.stubEnv('DIRECT_URL', developer.url);
  // Without NODE_OPTIONS it has no guard, like a program that is not Node.
  const { folder } = tool(t, 'process.env.DB_URL = process.env.DIRECT_URL');
  const command = `NODE_OPTIONS= node ${folder}/migrate.cjs`;

  await expect(setupPostgres({ migrations: { command } })()).rejects.toThrow('database empty');
  await expect(
    setupPostgres({ migrations: { command: 'echo "no login: $DIRECT_URL"; exit 1' } })(),
  ).rejects.toThrow("add the option env: { DIRECT_URL: 'url' }");
  expect(await developer.tables()).toBe(0);
  const mapped = { migrations: { command }, env: { DIRECT_URL: 'url' } } as const;
  expect(await ask(mapped, 'select count(*)::int from stamp')).toBe(1);
});

test('a template whose file was saved while it was built is not kept under the old hash', async (t) => {
  const sql = (text: string) => `create table t as select '${text}' as ${name}`;
  const name = `c_${newId()}`;
  const folder = folderWith(t, { '1.sql': sql('old'), once: sql('new') });
  const editor = { command: `cd ${folder}; mv once 1.sql || true`, inputs: ['package.json'] };
  const migrations = [editor, join(folder, '1.sql')];

  expect(await ask({ migrations }, 'table t')).toBe('new');
  writeFileSync(join(folder, '1.sql'), sql('old'));
  expect(await ask({ migrations }, 'table t')).toBe('old');
});

import pg from 'pg';
import { expect, inject, test, vi, type TestContext } from 'vitest';
import { folderWith } from '../../test/files.js';
import { connect } from '../../test/harness.js';
import { ask, useOwnServer } from '../../test/set-up.js';
import { Cluster } from '../cluster/cluster.js';
import { databaseName, newId } from '../cluster/names.js';
import { setupPostgres } from '../index.js';

const serverUrl = inject('serverUrl');

useOwnServer();

/** Migrations whose one row is different each time that they run. */
function stamped(t: TestContext, more = {}) {
  return folderWith(t, {
    '1.sql': `create table stamp as select random()::text; -- ${t.task.name} ${newId()}`,
    ...more,
  });
}

test('migrates once for the same files, also for two runs at once, and again when they change', async (t) => {
  const migrations = stamped(t);

  const [first, second] = await Promise.all(
    ['a', 'b'].map((name) => ask({ migrations, name }, 'table stamp')),
  );

  expect(second).toBe(first);
  expect(await ask({ migrations }, 'table stamp')).toBe(first);
  expect(
    await ask({ migrations, seed: folderWith(t, { 'seed.sql': 'select 1' }) }, 'table stamp'),
  ).not.toBe(first);
  expect(console.log).toHaveBeenCalledWith(
    expect.stringMatching(/^Kit: Postgres \d+\.\d+, an external server at [^@]+$/),
  );
});

test('a local server starts from the migrated data of an earlier run, without what its tests did', async (t) => {
  vi.stubEnv('KIT_BACKEND', 'local');
  const migrations = stamped(t);

  const first = await ask({ migrations }, 'delete from stamp returning random', 'reset');

  expect(await ask({ migrations }, 'table stamp')).toBe(first);
  expect(await ask({ migrations: stamped(t) }, 'table stamp')).not.toBe(first);
});

test.for(['', 'unlogged'])(
  'a second local run has the rows and the next id of a seeded %s table',
  async (kind, t) => {
    vi.stubEnv('KIT_BACKEND', 'local');
    const migrations = stamped(t, {
      '2.sql': `create ${kind} table t (id serial); insert into t default values`,
    });
    const sql = "select array[(select id from t), nextval('t_id_seq')::int]";

    expect([await ask({ migrations }, sql), await ask({ migrations }, sql)]).toEqual([
      [1, 2],
      [1, 2],
    ]);
  },
);

test('a function runs in every run, on top of the cached files', async (t) => {
  const seed = vi.fn(async (url: string) => {
    const client = new pg.Client(url);
    await client.connect();
    await client.query("insert into stamp values ('seeded')").finally(() => client.end());
  });
  const options = { migrations: stamped(t), seed };
  const rows = 'select array_agg(random order by random) from stamp';

  const first = await ask(options, rows);

  expect(first).toEqual([expect.any(String), 'seeded']);
  expect(await ask(options, rows)).toEqual(first);
  expect(seed).toHaveBeenCalledTimes(2);
});

test('runs what people write: dumps, concurrent indexes, enums, database settings, UTF-16', async (t) => {
  const migrations = folderWith(t, {
    '1.sql':
      "\\restrict abc\nselect set_config('search_path', '', false);\ncreate schema app;\n\\unrestrict abc\n",
    '2.sql':
      "do $$ begin execute format('alter database %I set search_path = app, public', current_database()); end $$",
    '3.sql':
      "create type e as enum ('a');\ncreate table t (x e, y text);\ncreate index concurrently on t (x);",
    '4.sql': Buffer.from(
      "\uFEFFalter type e add value 'b';\r\ninsert into t values ('b', 'é');",
      'utf16le',
    ),
    '5.sql': 'begin; lock t; commit;',
    '6.sql': '',
  });

  expect(await ask({ migrations }, 'select x || y from t')).toBe('bé');
});

test.for([
  ["select 'é🎉🎉🎉🎉';\n\ncreate tabel\n x ()", '2.sql:3: syntax error at or near "tabel"'],
  ["select 'é';\nselect\n  1,\n  nothing", '2.sql:4: column "nothing" does not exist\n  nothing'],
  [
    'create table t (x int unique);\n-- twice\ninsert into t values (1), (1)',
    '2.sql:3: duplicate key',
  ],
  [
    'create table t (x int unique initially deferred);\ninsert into t values (1), (1)',
    '2.sql:2: at commit, duplicate key',
  ],
  ['create role twice;\ncreate role twice', 'A role belongs to the whole server'],
  ['begin;\nselect 1;', '2.sql:2: the file ends inside a transaction'],
  ['select 1;\n\\i other.sql', '2.sql:2: Kit does not run psql commands'],
  ['\\c one\n\\c two', '2.sql:2: the files fill two databases'],
  [
    'create table t (x int);\ncopy t from stdin;\n1\nx\n\\.\n',
    /2.sql:2: invalid input.*COPY t, line 2/s,
  ],
  ['create extension vector', /image: 'pgvector.pgvector:pg\d+'.*KIT_POSTGRES_IMAGE/],
  ['create table t (x int references auth.users)', 'as Supabase does'],
  ['select 1;\nselect\0 2', '2.sql:2: SQL cannot hold a NUL'],
] as const)(
  'a failing migration is named, and leaves no template: %j',
  async ([sql, message], t) => {
    const migrations = stamped(t, { '2.sql': sql });

    await expect(setupPostgres({ migrations })()).rejects.toThrow(message);
    await expect(setupPostgres({ migrations })()).rejects.toThrow(message);
  },
);

test('sweeps up after dead runs and itself, and touches nothing else', async (t) => {
  const admin = await connect(t, serverUrl);
  const living = await Cluster.connect(serverUrl, newId());
  t.onTestFinished(() => living.sweep(true).then(() => living.close()));
  const old = databaseName('template', newId(), '0');
  const doomed = [databaseName('run', newId(), '1'), old];
  const spared = [
    `kit_run_${newId()}_1_00000000`,
    databaseName('kept', newId(), '1'),
    databaseName('template', newId(), '0'),
  ];
  for (const name of [...doomed, ...spared]) await admin.query(`create database ${name}`);
  await admin.query(`comment on database ${old} is '2020-01-01T00:00:00.000Z'`);
  spared.push(await living.copy('template1'));

  const own = await ask({ migrations: stamped(t) }, 'select current_database()');

  const { rows } = await admin.query('select datname from pg_database where datname = any($1)', [
    [...doomed, ...spared, own],
  ]);
  expect(rows.map(({ datname }) => datname).sort()).toEqual(spared.sort());
});

test('works for a user that may only create databases, and tells one that may not', async (t) => {
  const admin = await connect(t, serverUrl);
  const username = `tester_${newId()}`;
  await admin.query(`create role ${username} login password 'secret'`);
  vi.stubEnv(
    'KIT_POSTGRES_URL',
    Object.assign(new URL(serverUrl), { username, password: 'secret' }).href,
  );
  const options = { migrations: stamped(t) };

  await expect(setupPostgres(options)()).rejects.toThrow('Give it CREATEDB');
  await admin.query(`alter role ${username} createdb`);

  expect(await ask(options, 'select current_user from stamp')).toBe(username);
  expect(await ask(options, 'delete from stamp returning current_user', 'reset')).toBe(username);

  const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
  expect(await ask(options, 'select current_timestamp = now()')).toBe(true);
  expect(warned).toHaveBeenCalledWith(expect.stringContaining('now() stands still'));
  await expect(ask(options, 'select txid_current()')).rejects.toThrow('without superuser rights');
});

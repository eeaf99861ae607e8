import { gzipSync } from 'node:zlib';
import { expect, inject, test, vi } from 'vitest';
import { folderWith } from '../../../test/files.js';
import { connect, value } from '../../../test/harness.js';
import { ask, useOwnServer } from '../../../test/set-up.js';
import { newId } from '../../cluster/names.js';
import { setupPostgres } from '../../index.js';

useOwnServer();

test("a dump made with --clean --create loads into the template, and spares the server's database of that name", async (t) => {
  const [name, owner] = [`shop_${newId()}`, `Owner ${newId()}`];
  const admin = await connect(t, inject('serverUrl'));
  await admin.query(`create database ${name}`);
  const dump = `--\n-- PostgreSQL database dump\n--\nSET a_newer_setting = 0;\nSET client_encoding = 'LATIN1';
    DROP DATABASE ${name};\nCREATE DATABASE ${name} WITH TEMPLATE = template0;\nALTER DATABASE ${name} OWNER TO nobody_here;
    ALTER DATABASE ${name} SET "TimeZone" TO 'Asia/Tokyo';\n\\connect ${name}\nSET client_encoding = 'LATIN1';
    ALTER TABLE ONLY public.pets DROP CONSTRAINT pets_pkey;\nDROP TABLE public.pets;\nCREATE TABLE public.pets (name text);
    ALTER TABLE public.pets OWNER TO "${owner}";\nCOPY public.pets (name) FROM stdin;\nZo\xEB\n\\N\n\\.\nGRANT SELECT ON TABLE public.pets TO reader_${name};`;
  const migrations = folderWith(t, { 'dump.sql.gz': gzipSync(Buffer.from(dump, 'latin1')) });

  const sql =
    "select array[tableowner::text, current_setting('TimeZone')] || array(table pets) from pg_tables where tablename = 'pets'";
  expect(await ask({ migrations }, sql)).toEqual([owner, 'Asia/Tokyo', 'Zoë', null]);
  expect(
    await value(
      admin,
      `select count(*)::int from pg_database d left join pg_db_role_setting s on setdatabase = d.oid where datname = '${name}' and s is null`,
    ),
  ).toBe(1);
});

test('each statement runs once and as written, also around those that need no transaction', async (t) => {
  const seed = folderWith(t, {
    'seed.sql': `insert into notes (body) values ('one\r\ntwo');\nalter type e add value 'b';\ninsert into notes (body) values ('b'::e);
      do $$ begin insert into notes (body) values ('do'); commit; end $$;\nvacuum analyze notes;`,
  });
  const migrations = folderWith(t, {
    '1.sql': "create table notes (id serial, body text); create type e as enum ('a')",
  });

  expect(
    await ask({ migrations, seed }, 'select array_agg(id || body order by id) from notes'),
  ).toEqual(['1one\r\ntwo', '2b', '3do']);
  expect(console.log).toHaveBeenCalledWith(
    'Kit: migrations: plain SQL, 1 file; seed: plain SQL, 1 file; 1 table',
  );
});

test("sources run in order, and a tool's files share a session if the tool's do", async (t) => {
  const role = `role_${newId()}`;
  const before = folderWith(t, { 'roles.sql': `create role ${role}; create schema app` });
  const own = folderWith(t, {
    '1_a.up.sql': 'set search_path = app',
    '2_b.up.sql': `create table pets (); grant all on pets to ${role}`,
    'schema.sql': 'kept by hand',
  });

  await expect(
    setupPostgres({
      migrations: folderWith(t, { '1_a.up.sql': `grant all on schema public to ${role}` }),
    })(),
  ).rejects.toThrow('put a file that creates it first');
  expect(await ask({ migrations: [before, own] }, "select to_regclass('app.pets')::text")).toBe(
    'app.pets',
  );
  expect(console.log).toHaveBeenCalledWith(
    'Kit: migrations: plain SQL, 1 file, then golang-migrate, 2 files (not schema.sql, which golang-migrate does not run); 1 table',
  );
});

test('a dump of a whole server changes no role that was there before', async (t) => {
  const [old, fresh] = [`old_${newId()}`, `new_${newId()}`];
  await (await connect(t, inject('serverUrl'))).query(`create role ${old}`);
  const roles = [old, fresh].map(
    (role) => `DROP ROLE ${role};\nCREATE ROLE ${role};\nALTER ROLE ${role} WITH CREATEDB;`,
  );
  const migrations = folderWith(t, {
    'all.sql': `-- PostgreSQL database cluster dump\n${roles.join('\n')}\nCREATE TABLE t ();`,
  });

  const sql = `select array_agg(rolname::text) from pg_roles where rolcreatedb and rolname in ('${old}', '${fresh}')`;
  expect(await ask({ migrations }, sql)).toEqual([fresh]);
  expect(console.log).toHaveBeenCalledWith(`Kit: left these roles as the server has them: ${old}`);
});

test('a Flyway migration sees what its callback set, and not what the migration before did', async (t) => {
  const migrations = folderWith(t, {
    'beforeEachMigrate.sql': "set lock_timeout = '7s'",
    'V1__a.sql': "set work_mem = '77MB'",
    'V2__b.sql': `create table t as select array[current_setting('lock_timeout') = '7s', current_setting('work_mem') = '77MB']`,
  });
  expect(await ask({ migrations }, 'table t')).toEqual([true, false]);
});

test.for(['-- DOWN (rollback)', '-- Down Migration: drops it', '-- down - for emergencies'])(
  'the section under %j does not run',
  async (heading, t) => {
    const migrations = folderWith(t, {
      '1.sql': `-- Up\ncreate table t as select 1;\n${heading}\ndrop table t;`,
    });
    expect(await ask({ migrations }, 'table t')).toBe(1);
  },
);

test.for(["alter type e add value 'b';\nselect 'b'::e;", 'select 1;\nvacuum;'])(
  'a file that its tool would fail on gets a note: %j',
  async (sql, t) => {
    const warn = vi.spyOn(console, 'warn').mockReturnValue();
    t.onTestFinished(() => warn.mockRestore());
    const migrations = folderWith(t, {
      '1_a.sql': `-- migrate:up\ncreate type e as enum ('${newId()}')`,
      '2_b.sql': `-- migrate:up\n${sql}`,
    });

    await ask({ migrations }, 'select 1');

    expect(warn.mock.calls).toEqual([[expect.stringMatching(/2_b.sql:3: .* dbmate does not/)]]);
  },
);

test('one file that only says select 1 gives an empty database', async (t) => {
  const migrations = `${folderWith(t, { 'none.sql': 'SELECT 1;\n' })}/none.sql`;
  expect(await ask({ migrations }, 'select count(*)::int from pg_stat_user_tables')).toBe(0);
});

test.for([
  [{ '1.sql': 'select 1' }, 'left the database empty'],
  [
    { 'V1__a.sql': "-- ${ok}\ncreate table t as\nselect '${host}'" },
    'V1__a.sql:3: Kit does not know what the tool puts in place of ${host}',
  ],
  [
    { '1_a.sql': '{{ .prefix }};\n---- create above / drop below ----' },
    'in place of {{ .prefix }}',
  ],
  [
    { '1_a.sql': '-- +goose Up\nselect 1;\n-- +goose StatementBegin\n\nselect nothing' },
    '1_a.sql:5: column "nothing"',
  ],
  [{ '1.sql': Buffer.from("select 'Zo\xEB';", 'latin1') }, 'Save the file as UTF-8'],
  [
    { '1.sql.gz': gzipSync('create table t ();'.repeat(100)).subarray(0, 30) },
    '1.sql.gz cannot be read',
  ],
] as const)('refuses files, case %#', async ([files, message], t) => {
  await expect(setupPostgres({ migrations: folderWith(t, files) })()).rejects.toThrow(message);
});

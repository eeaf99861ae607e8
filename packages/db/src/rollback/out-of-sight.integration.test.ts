import { expect, test } from 'vitest';
import { useBroker } from '../../test/harness.js';
import { expectSameAsPostgres, on } from '../../test/oracle.js';

useBroker(undefined, ['migrations', 'functions']);

const TENANT = "select coalesce(current_setting('app.tenant', true), '')";
const STAYS = "language plpgsql as $$ begin perform stay_tenant('x');";

test.for([
  [
    'a trigger under a view',
    `create function f() returns trigger ${STAYS} return null; end $$;
     create trigger t after insert on audit for each row execute function f(); create view v as table audit`,
    "insert into v values ('a')",
  ],
  [
    'a rule',
    "create rule r as on insert to audit do also select stay_tenant('x')",
    "insert into audit values ('a')",
  ],
  [
    "a domain's check",
    "create domain d as int check (stay_tenant('x') <> ''); create table t (n d)",
    'insert into t values (1)',
  ],
  [
    "a domain's default",
    "create domain d as text default stay_tenant('x'); create table t (n d)",
    'insert into t default values',
  ],
  [
    'an operator',
    'create operator @@@ (rightarg = text, function = stay_tenant)',
    "select @@@ 'x'::text",
  ],
  [
    'an aggregate',
    'create aggregate a(text) (stype = text, sfunc = textcat, finalfunc = stay_tenant)',
    "select a('x')",
  ],
  [
    "a parameter's default",
    "create function f(a text default stay_tenant('x')) returns text language sql as 'select a'",
    'select f()',
  ],
  [
    'a cast',
    `create type w as (a text); create function f(int) returns w ${STAYS} return null; end $$;
     create cast (int as w) with function f(int)`,
    'select 1::w',
  ],
  [
    'a computed field',
    `create function f(countries) returns int ${STAYS} return 1; end $$`,
    'select c.f from countries c',
  ],
  [
    'an event trigger',
    `create function f() returns event_trigger ${STAYS} end $$; create event trigger e on sql_drop execute function f()`,
    'drop table ranks',
  ],
])('a setting that %s makes stays with its connection', async ([, schema, sql]) => {
  const lines = await expectSameAsPostgres([...on(2, schema), sql, ...on(1, TENANT), TENANT]);
  expect(lines.at(-1)).toContain('["x"]');
});

test("a body written as E'' reads the transaction's clock", async () => {
  const lines = await expectSameAsPostgres([
    String.raw`create function f() returns bool language sql as E'select\n\tcurrent_timestamp = now() and \'\\\' <> '''''`,
    'select f()',
  ]);
  expect(lines.at(-1)).toContain('["t"]');
});

test('a default is shown as it was written, for tools that compare schemas', async () => {
  const lines = await expectSameAsPostgres([
    `create table t (a timestamp(3) default current_timestamp, b timestamptz default current_timestamp(3),
       c date default current_date + 1, d time default localtime(0), e timestamp default current_timestamp::timestamp(2))`,
    "select pg_get_expr(adbin, adrelid, true) from pg_attrdef where adrelid = 't'::regclass order by adnum",
    "select column_default from information_schema.columns where table_name = 't' or column_name = 'local' order by column_name",
  ]);
  expect(lines.at(-1)).toContain('["LOCALTIMESTAMP"]');
});

test('a deferred constraint that is made again under its name is still deferred', async () => {
  const lines = await expectSameAsPostgres([
    'select 1',
    'alter table children drop constraint children_item_id_fkey, add foreign key (item_id) references items initially deferred',
    'alter table links drop constraint linked, add constraint linked foreign key (item_id) references items initially deferred',
    'begin',
    'alter table links drop constraint linked, add constraint linked foreign key (item_id) references items initially deferred',
    "insert into links values (1); insert into items (name) values ('a')",
    'commit',
  ]);
  expect(lines.at(-1)).toContain('C COMMIT');
});

test('DDL works without standard_conforming_strings', async () => {
  const lines = await expectSameAsPostgres([
    'set standard_conforming_strings = off',
    'create table t (n int)',
  ]);
  expect(lines.at(-1)).toContain('C CREATE TABLE');
});

test('a cursor that an SQL function declares ends at the commit', async () => {
  const lines = await expectSameAsPostgres([
    "create function f() returns void language sql as 'declare c cursor for select 1'",
    'select f()',
    'fetch c',
  ]);
  expect(lines.at(-1)).toContain('34000');
});

test("reading the schema does not load PL/pgSQL, which would claim its settings' prefix", async () => {
  const lines = await expectSameAsPostgres([
    'create table first (n int)',
    'set plpgsql.unknown = 1',
    'create table second (n int)',
  ]);
  expect(lines[1]).toContain('C SET');
});

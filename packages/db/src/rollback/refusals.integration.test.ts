import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import copy from 'pg-copy-streams';
import { beforeEach, expect, test, vi } from 'vitest';
import { borrow, connect, useBroker, value } from '../../test/harness.js';

useBroker(undefined, ['migrations', 'functions']);

beforeEach(() => {
  vi.restoreAllMocks();
  vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.spyOn(console, 'warn').mockImplementation(() => {});
});

test.for([
  ['listen jobs', 'LISTEN', 'reset'],
  ['do $$ begin listen jobs; end $$', 'LISTEN', 'reset'],
  ["begin; prepare transaction 'x'", 'Two-phase commit', 'reset'],
  ["commit prepared 'x'", 'Two-phase commit', 'reset'],
  ['alter role current_user reset geqo', 'A setting for later connections', 'clone'],
  ['vacuum items', 'VACUUM', 'clone'],
  ['create index concurrently on items (n)', 'CREATE INDEX CONCURRENTLY', 'clone'],
  ['call commits()', 'COMMIT or ROLLBACK in a procedure', 'reset'],
  ['declare c cursor with hold for select 1', 'A cursor WITH HOLD', 'reset'],
  ["alter type mood add value 'new'; commit; select 'new'::mood", 'A new enum value', 'clone'],
  [
    "select set_config(code || '.x', 'y', false) from countries",
    'A setting whose name or lifetime is computed',
    'reset',
  ],
  [
    "begin isolation level serializable; select upper(current_setting('transaction_isolation'))",
    'Reading the isolation level inside an expression',
    'reset',
  ],
  [
    "insert into stamps (at) values ('now')",
    "A time that is written as text, such as 'now',",
    'reset',
  ],
  ["select timestamp 'NOW'", "A time that is written as text, such as 'now',", 'reset'],
  [
    "do $$ declare t timestamptz := 'now'; begin end $$",
    "A time that is written as text, such as 'now',",
    'reset',
  ],
  ...[
    "select '[now,)'::tstzrange",
    `select '{2020-01-01,"now"}'::date[]`,
    "insert into stamps (made) values ('now')",
    "prepare p(timestamptz) as select $1; execute p('now')",
    "alter table audit add at timestamptz default 'now'",
  ].map((sql) => [sql, "A time that is written as text, such as 'now',", 'reset'] as const),
  [
    "update pg_settings set setting = 'off' where name = 'geqo'",
    'A setting whose name or lifetime is computed',
    'reset',
  ],
  [
    "do $$ declare k text := 'localtime'; begin execute 'select ' || k; end $$",
    "A time that is written as text, such as 'now',",
    'reset',
  ],
  [
    "begin isolation level serializable; select setting from pg_settings where name ~ 'isolation'",
    'Reading the isolation level inside an expression',
    'reset',
  ],
  [
    "do $$ begin execute 'declare c cursor with hold for select 1'; end $$",
    'A cursor WITH HOLD',
    'reset',
  ],
  [
    `create function v() returns int language sql as 'select 1'; create materialized view m as select v();
     create or replace function v() returns int language sql as 'select length(pg_current_snapshot()::text)'; refresh materialized view m`,
    'Asking which transactions have committed',
    'reset',
  ],
  ...["stay_tenant(''x'')", 'scratch()'].map(
    (call) =>
      [
        `create or replace function late() returns trigger language plpgsql as 'begin perform ${call}; return null; end';
         create constraint trigger late after insert on ranks initially deferred for each row execute function late(); insert into ranks values (1)`,
        'A deferred trigger that changes the schema or a session setting',
        'reset',
      ] as const,
  ),
  ['select cmin from items', 'Reading cmin or cmax', 'reset'],
  ['select pg_cancel_backend(0)', 'Cancelling or ending another connection by its pid', 'reset'],
  [
    'select pg_snapshot_xmin(pg_current_snapshot())',
    'Asking which transactions have committed',
    'reset',
  ],
  [
    "select set_config('app.tenant', 'a', true); select stay_tenant('b') where false",
    'Setting app.tenant both locally and, perhaps, for the session',
    'reset',
  ],
  [
    "insert into items (name) values ('a'); insert into children values (1, 1); commit; update children set id = 2; alter table children add x int",
    'Changing a table whose rows were just written',
    'clone',
  ],
  [
    "do $$ declare q text := 'create temp table t ()'; begin q := q || ' on commit drop'; execute q; end $$",
    'The temporary table "t"',
    'reset',
  ],
  [
    `create function again() returns trigger language plpgsql as 'begin insert into children values (1, null); return null; end';
     create constraint trigger again after insert on ranks initially deferred for each row execute function again(); insert into ranks values (1)`,
    'A deferred trigger that sets off another',
    'reset',
  ],
  ['begin; select pg_export_snapshot()', 'Exporting a snapshot', 'reset'],
  [
    'create table twin (id int constraint children_item_id_fkey references items)',
    'The deferred constraint public.children_item_id_fkey',
    'reset',
  ],
] as const)(
  '%s is refused, fails the test though caught, and works in the mode named',
  async ([sql, what, isolation]) => {
    const refusal = new RegExp(
      `^${what} cannot work here: .*Use database\\(t, { isolation: '${isolation}' }\\)\\.$`,
    );
    const { db, end } = await borrow();

    await expect(db.query(sql)).rejects.toThrow(refusal);
    await expect(end()).rejects.toThrow(refusal);

    const other = await borrow({ isolation });
    if (sql.startsWith('commit prepared')) await other.db.query("begin; prepare transaction 'x'");
    await other.db.query(sql.replace("transaction 'x'", "transaction 'left behind'"));
    await other.end();
  },
);

test.for([
  ['select pg_advisory_lock(1)', 'select pg_try_advisory_lock(1)'],
  ['select pg_advisory_lock(1, 2)', 'select pg_advisory_lock(1, 2)'],
  ['select pg_advisory_lock_shared(1)', 'select pg_try_advisory_xact_lock(1)'],
  ['select take_lock(1)', 'select take_lock(1)'],
] as const)('%s, then from another connection %s, is refused', async ([first, second], t) => {
  const { db, end } = await borrow();
  const [a, b] = [await connect(t, db.url), await connect(t, db.url)];
  await a.query(first);

  await expect(b.query(second)).rejects.toThrow('A lock that two connections contend for');
  await expect(end()).rejects.toThrow('both would win');
});

test.for([
  'select * from countries for update skip locked',
  'do $$ begin perform from countries for share nowait; end $$',
  'select pg_try_advisory_xact_lock(1)',
])('two overlapping transactions cannot both win %s', async (sql, t) => {
  const { db, end } = await borrow();
  const [a, b] = [await connect(t, db.url), await connect(t, db.url)];
  await a.query(`begin; ${sql}`);
  const second = b.query(`begin; ${sql}`).catch((error) => error);
  await a.query('select pg_sleep(0.2); commit');

  expect((await second).message).toContain('contend for');
  await expect(end()).rejects.toThrow('both would win');
});

test.for([
  ['select pg_sleep(0.5), pg_advisory_xact_lock(1)', 'select pg_try_advisory_xact_lock(1)'],
  [
    "begin; insert into audit values ('a'); select pg_sleep(0.5); commit",
    'begin; lock audit nowait',
  ],
] as const)('during %s, %s is refused', async ([first, second], t) => {
  const { db, end } = await borrow();
  const [a, b] = [await connect(t, db.url), await connect(t, db.url)];
  const started = new Promise((resolve) => a.once('notice', resolve));
  const running = a.query(`do $$ begin raise notice 'started'; end $$; ${first}`);
  await started;

  await expect(b.query(second)).rejects.toThrow('contend for');
  await running;
  await expect(end()).rejects.toThrow('both would win');
});

test("a snapshot is not taken on a writer's turn, where it could not be kept", async (t) => {
  const { db, end } = await borrow();
  const [a, b] = [await connect(t, db.url), await connect(t, db.url)];
  await a.query("begin; insert into items (name) values ('a')");
  await b.query('begin isolation level repeatable read');

  await expect(b.query('select now()')).rejects.toThrow('waiting:          select now()');
  await expect(end()).rejects.toThrow('has been idle');
});

test.for([
  ['create temp table mine (x int)', 'table mine', 'another connection has a temporary table'],
  [
    'create temp table mine (x int)',
    'do $$ begin perform from mine; end $$',
    'another connection has a temporary table',
  ],
  [
    'create temp table mine (x int)',
    "select to_regclass('pg_temp.Mine')",
    'another connection has a temporary table',
  ],
  ...[
    ['create temp table mine (x int)', "select stage('mine')"],
    ['create temp table mine (x int)', "select to_regclass(lower('MINE'))"],
    ['create temp table mine (x int)', 'table information_schema.tables'],
    ['explain analyze select 1 into temp mine', 'table mine'],
    [
      "create function f() returns void language sql as 'select 1 into temp mine'; select f()",
      'table mine',
    ],
  ].map((pair) => [...pair, 'another connection has a temporary table']),
  ...[
    ['table items', 'truncate items cascade'],
    ['table parts', 'truncate items cascade'],
    ['table item_count', 'refresh materialized view item_count'],
    ['table stamps_seen', 'drop view stamps_seen'],
    ['table documents', 'drop policy own_tenant on documents'],
    ['table events', 'truncate events_early'],
    ['table audit', "do $$ begin execute 'truncate ' || lower('AUDIT'); end $$"],
    ['delete from audit', 'begin; lock audit in share mode'],
  ].map(([read, lock]) => [`begin; ${read}`, lock, 'a table that an open transaction has read']),
] as const)("after %s, another connection's %s is refused", async ([first, second, why], t) => {
  const { db, end } = await borrow();
  await (await connect(t, db.url)).query(first!);

  await expect(db.query(second!)).rejects.toThrow(why);
  await expect(end()).rejects.toThrow(why);
});

test('a query awaited inside an open transaction fails, showing both statements', async (t) => {
  const { db, end } = await borrow();
  const client = await connect(t, db.url);
  await client.query("begin; insert into items (name) values ('a')");

  await expect(db.query('select $1::int from items', [1])).rejects.toThrow(
    /waiting: +select \$1::int from items\n +open, after this: begin; insert into items.*isolation: 'reset'/s,
  );

  await client.query('commit');
  expect(await value(db, 'select name from items')).toBe('a');
  await expect(end()).rejects.toThrow('has been idle for 2 s');
});

test('a slow transaction is waited for, and the test gets a note about races', async (t) => {
  const { db, end } = await borrow();
  const client = await connect(t, db.url);
  await client.query("begin; insert into items (name) values ('a')");
  const waiting = value(db, 'select count(*)::int from items');

  await client.query('select pg_sleep(2.4)');
  await sleep(50);
  await client.query('rollback');

  expect(await waiting).toBe(0);
  await end();
  expect(console.warn).toHaveBeenCalledWith(
    expect.stringContaining('a race between them cannot show'),
  );
});

test.for([
  // Kit's parser reads one string here. With this setting, the server reads a COMMIT.
  [
    String.raw`insert into items (name) values ('\'') ; commit; --')`,
    'A real COMMIT or ROLLBACK escaped',
  ],
  [
    String.raw`insert into items (name) values ('\'') ; commit; begin; --')`,
    'A real COMMIT or ROLLBACK escaped',
  ],
  ['select pg_terminate_backend(pg_backend_pid())', 'The connection to Postgres was lost'],
] as const)('%s fails the test, and its database is never used again', async ([sql, problem]) => {
  const { db, end } = await borrow();
  await db.query('set standard_conforming_strings = off');

  await expect(db.query(sql)).rejects.toThrow(problem);
  await expect(db.query('select 1')).rejects.toThrow(problem);
  await expect(end()).rejects.toThrow(problem);

  const later = await Promise.all([borrow(), borrow(), borrow()]);
  for (const each of later) {
    expect(new URL(each.db.url).pathname).not.toBe(new URL(db.url).pathname);
    expect(await value(each.db, 'select count(*)::int from items')).toBe(0);
    await each.end();
  }
});

test("currval() after another connection's insert is refused", async (t) => {
  const { db, end } = await borrow();
  const [a, b] = [await connect(t, db.url), await connect(t, db.url)];
  await a.query("insert into items (name) values ('a')");
  await b.query("insert into items (name) values ('b')");

  await expect(
    a.query("insert into parts (item_id) values (currval('items_id_seq'))"),
  ).rejects.toThrow("another connection's insert");
  await expect(end()).rejects.toThrow("another connection's insert");
});

test.for([
  ['select $1::date', ['now'], 'written as text'],
  ['select $1::text::timestamptz', ['now'], 'written as text'],
  ['select $1::tstzrange', ['["2020-01-01 00:00:00.000000+00:00",now]'], 'written as text'],
  ['insert into stamps (at) values ($1)', ['NOW()'], 'written as text'],
] as const)('%s with %j is refused', async ([sql, values, why]) => {
  const { db, end } = await borrow();
  await expect(db.query(sql, values)).rejects.toThrow(why);
  await expect(end()).rejects.toThrow(why);
});

test.for([
  ['select count(*) from pg_locks', 'It looks at the session'],
  ["select current_setting('app.tenant')", 'which only another connection has set'],
  [
    'do $$ begin execute (select query from (select concat(chr(59)) as query) q); end $$',
    'code that Kit cannot read',
  ],
  [
    "do $$ declare q text := current_query(); begin raise debug 'update done'; if false then execute q; end if; end $$",
    'code that Kit cannot read',
  ],
  ["do $$ begin execute format('%s', concat(chr(59))); end $$", 'code that Kit cannot read'],
  ["select current_setting('app.' || 'tenant')", 'which only another connection has set'],
  ["select query_to_xml('select localtime', false, true, '')", 'code that Kit cannot read'],
  ['do $$ begin prepare p as select 1; end $$', 'Every connection can execute'],
  [
    'do $$ begin create table t (n int unique initially deferred); insert into t values (1); end $$',
    'too early or too late',
  ],
  ['select from items where xmax = 0', 'It reads xmax'],
  ['select now() = statement_timestamp()', 'whether they are equal'],
  [`select '{"at": "now"}'::jsonb`, "the text 'now'"],
  ["set idle_session_timeout = '1h'", 'idle_session_timeout'],
] as const)('%s gets a note', async ([sql, text], t) => {
  const { db, end } = await borrow();
  await (await connect(t, db.url)).query("set app.tenant = 'a'");

  await db.query(sql);
  await end();

  expect(console.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(text));
});

test('connections that take turns at a cached sequence get a note', async (t) => {
  const { db, end } = await borrow();
  const [a, b] = [await connect(t, db.url), await connect(t, db.url)];
  await a.query('create sequence cached cache 10');

  for (const client of [a, b, a]) await client.query("select nextval('cached')");
  await end();

  expect(console.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('CACHE'));
});

test("'now' in the data of a COPY gets a note", async (t) => {
  const { db, end } = await borrow();
  const client = await connect(t, db.url);

  await pipeline(['now\n'], client.query(copy.from('copy stamps (at) from stdin')));
  await end();

  expect(console.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("the text 'now'"));
});

test('a transaction that makes way with an idle timeout gets a note', async (t) => {
  const { db, end } = await borrow();
  const client = await connect(t, db.url);
  await client.query("begin; set local idle_in_transaction_session_timeout = '1h'; table items");

  await db.query('table items');
  await client.query('commit');
  await end();

  expect(console.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('did not count'));
});

test.for(['alter table countries add more serial', 'discard sequences'])(
  "lastval() after another connection's %s is refused",
  async (sql, t) => {
    const { db, end } = await borrow();
    const client = await connect(t, db.url);
    await client.query("insert into items (name) values ('a')");
    await db.query(sql);

    await expect(client.query('select lastval()')).rejects.toThrow('another connection');
    await expect(end()).rejects.toThrow('another connection');
  },
);

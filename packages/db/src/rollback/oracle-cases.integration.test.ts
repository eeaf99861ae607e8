import { describe, expect, test } from 'vitest';
import { useBroker } from '../../test/harness.js';
import {
  bind,
  execute,
  expectSameAsPostgres,
  on,
  parse,
  run,
  synced,
  type Step,
} from '../../test/oracle.js';
import { frame } from '../wire/frames.js';
import { close, COPY_DONE, query } from '../wire/messages.js';

useBroker();
useBroker('functions', ['migrations', 'functions']);

const add = (name: string) => `insert into items (name) values ('${name}')`;
const ITEMS = 'select id, name from items order by id';
const TENANT = "select coalesce(current_setting('app.tenant', true), ''), current_user";
const LEAVE = { leave: true } as const;

const transactions: Record<string, Step[]> = {
  'an error outside a transaction poisons nothing': [
    add('a'),
    add('a'),
    'select count(*) from items',
  ],
  'COMMIT after an error is ROLLBACK': [
    'begin',
    add('a'),
    add('a'),
    ITEMS,
    'begin',
    'commit',
    ITEMS,
  ],
  'stray BEGIN, COMMIT and ROLLBACK warn': [
    'commit',
    'rollback',
    'begin',
    'begin',
    add('a'),
    'end',
    'abort',
    ITEMS,
  ],
  'a client that leaves loses its open transaction only': [
    add('a'),
    ...on(1, add('b'), 'begin', add('c'), LEAVE),
    ITEMS,
  ],
  'every spelling': [
    ...[
      'START TRANSACTION',
      add('a'),
      'END WORK',
      '/* x */ bEgIn\ntransaction -- y',
      add('b'),
      'ABORT TRANSACTION;',
    ],
    ...['begin work;;', add('c'), 'commit and no chain', ';', '', '-- nothing', ITEMS],
  ],
  'the same words in strings, comments and bodies': [
    ...[
      add('; commit; '),
      'begin',
      'select 1 /* ; commit; */ -- ; commit',
      'select $x$; commit;$x$ as "commit;"',
    ],
    ...[
      'do $$ begin perform 1; end $$',
      'create function f() returns int language sql begin atomic select 1; end',
    ],
    ...['rollback', ITEMS, 'select f()'],
  ],
  'several statements in one query': [
    `${add('a')}; ${add('a')}`,
    `${add('b')}; begin; ${add('c')}; rollback; ${add('d')}`,
    `${add('e')}; commit; ${add('f')}; select 1/0`,
    `${add('g')}; savepoint s`,
    `begin; ${add('h')}; commit; selec`,
    "begin; select 'é🎉'; select nothing from items; commit",
    ...['rollback', ITEMS],
  ],
  savepoints: [
    ...[
      'savepoint a',
      'release a',
      'rollback to a',
      'begin',
      add('a'),
      'savepoint a',
      add('b'),
      'savepoint a',
      add('b'),
    ],
    ...[
      'release a',
      'rollback to a',
      'release a',
      'rollback to a',
      'rollback to b',
      'rollback to a',
      'commit',
      ITEMS,
    ],
    ...['begin', 'rollback to a', 'rollback'],
  ],
  'AND CHAIN': [
    ...[
      'commit and chain',
      'begin isolation level serializable read only',
      'commit and chain',
      'show transaction_isolation',
    ],
    ...[
      add('a'),
      'rollback and chain',
      'show transaction_read_only',
      'show transaction_isolation',
      'commit',
    ],
  ],
  'transaction modes': [
    ...[
      'begin isolation level repeatable read',
      'show transaction isolation level',
      "select current_setting('transaction_isolation')",
    ],
    ...[
      'set transaction isolation level serializable',
      'rollback',
      'set transaction read only',
      add('a'),
    ],
    ...[
      'begin',
      'set transaction isolation level serializable, deferrable',
      'set transaction read only',
      add('b'),
      'rollback',
    ],
    ...[
      'begin read only',
      'set transaction read write',
      add('c'),
      'commit',
      'begin read only',
      ITEMS,
      'commit',
      add('d'),
    ],
    ...[
      'set session characteristics as transaction read only, isolation level serializable',
      add('e'),
      'show transaction_isolation',
    ],
    ...[...on(1, add('f')), 'begin read write', add('g'), 'commit', ITEMS],
  ],
  'statements that need a block': [
    'lock items',
    'declare c cursor for select 1',
    "set local work_mem = '7MB'",
    'show work_mem',
    'set constraints all deferred',
    'lock items; select 1',
  ],
  'statements that refuse a block': [
    'begin',
    'vacuum',
    'rollback',
    'begin',
    'create index concurrently on items (n)',
    'rollback',
    'select 1; discard all',
  ],
  'cursors end at commit': [
    'begin',
    'declare c cursor for select generate_series(1, 5)',
    'fetch 2 c',
    'commit',
    'fetch c',
    'begin',
    'declare c cursor for select 9',
    'fetch c',
    'end',
  ],
  'DDL and TRUNCATE': [
    add('a'),
    synced(run(ITEMS)),
    'truncate items, parts restart identity cascade',
    add('b'),
    'alter table items add x int',
    'table items',
  ],
  'a statement timeout': [
    'set statement_timeout = 300',
    'select pg_sleep(30)',
    ...on(1, 'show statement_timeout'),
    'reset statement_timeout',
    add('a'),
  ],
  notices: [
    "do $$ begin raise notice 'one'; raise warning 'two'; end $$",
    'set client_min_messages = error',
    'commit',
  ],
  COPY: [
    [
      query(Buffer.from('copy items (name) from stdin')),
      frame('d', Buffer.from('a\nb\n')),
      COPY_DONE,
    ],
    [
      query(Buffer.from('copy items (name) from stdin')),
      frame('d', Buffer.from('c\na\n')),
      COPY_DONE,
    ],
    [
      query(Buffer.from('copy items (name) from stdin')),
      frame('d', Buffer.from('d\n')),
      frame('f', 'no'),
    ],
    synced(synced(run('copy items (name) from stdin')), frame('d', Buffer.from('e\n')), COPY_DONE),
    'copy items to stdout',
  ],
};

const protocol: Record<string, Step[]> = {
  'prepared transaction control': [
    ...[synced(parse('begin', 'b'), parse('commit', 'c'), parse('rollback', 'r'))],
    ...['c', 'r'].flatMap((end) => [
      synced(bind('b'), execute()),
      add(end),
      synced(bind(end), execute()),
    ]),
    ITEMS,
  ],
  'a pipeline is one transaction': [
    synced(run(add('a')), run(add('a')), run(add('b'))),
    synced(run(add('c')), run('commit'), run('select 1/0')),
    ITEMS,
  ],
  'a pipeline that holds a transaction': [
    synced(run('begin'), run(add('a')), run(add('a')), run('commit')),
    synced(run('commit')),
    ITEMS,
  ],
  'one name on two connections': [
    ...[
      synced(parse('select 1', 's')),
      ...on(
        1,
        synced(bind('s'), execute()),
        synced(parse('select 2', 's')),
        synced(parse('select 3', 's')),
      ),
    ],
    ...[
      synced(bind('s'), execute()),
      ...on(1, synced(bind('s'), execute()), synced(close('S', 's'), bind('s'))),
      synced(bind('s'), execute()),
    ],
  ],
  'one PREPARE name on two connections': [
    ...[
      'prepare p(int) as select $1 + 1',
      ...on(1, 'execute p(1)', 'prepare P(int) as select $1 * 10', 'prepare p as select 1'),
    ],
    ...[
      'execute p(5)',
      ...on(1, synced(run('execute p(5)')), 'execute p(nothing)', 'deallocate all', 'deallocate p'),
      'execute p(6)',
    ],
  ],
  'the unnamed statement outlives its Sync': [
    ...[
      synced(parse('select $1::int')),
      ...on(1, synced(run('select 2'))),
      synced(bind('', ['1']), execute()),
      synced(execute()),
    ],
    ...['select 3', synced(bind('', ['1']), execute())],
  ],
  'a suspended portal': [
    ...[
      'begin',
      synced(parse('select generate_series(1, 5)'), bind('', [], 'p'), execute('p', 2)),
      synced(execute('p', 2)),
      'commit',
    ],
    synced(execute('p', 2)),
  ],
  'errors in Parse and Bind': [
    synced(run('selec')),
    synced(run('select $1::int', 'x')),
    synced(run('begin; commit')),
    synced(run('')),
    add('a'),
  ],
};

const settings: Record<string, Step[]> = {
  'SET LOCAL ends at commit': [
    'begin',
    "set local app.tenant = 'a'",
    'set local role pg_monitor',
    'table documents',
    'commit',
    TENANT,
    'begin',
    'set local role pg_monitor',
    'table documents',
    'commit',
  ],
  set_config: [
    ...[
      "select set_config('app.tenant', 'a', true)",
      TENANT,
      synced(run('select set_config($1, $2, $3)', 'app.tenant', 'b', 'f')),
      TENANT,
    ],
    ...[
      ...on(1, TENANT),
      'begin',
      synced(run('select set_config($1, $2, true)', 'app.tenant', 'c')),
      TENANT,
      'commit',
      TENANT,
    ],
  ],
  'SET stays with its connection': [
    "set time zone 'Asia/Tokyo'",
    'set role pg_monitor',
    ...on(1, 'show timezone', TENANT),
    'show timezone',
    TENANT,
    'reset all',
    TENANT,
    'reset role',
    TENANT,
  ],
  'SET follows its transaction': [
    ...[
      'begin',
      "set app.tenant = 'a'",
      "set local app.tenant = 'b'",
      'savepoint s',
      "set app.tenant = 'c'",
      'rollback to s',
      TENANT,
      'commit',
      TENANT,
    ],
    ...[
      'begin',
      "set app.tenant = 'd'",
      'rollback',
      TENANT,
      "set app.tenant = 'e'; select 1/0",
      TENANT,
    ],
  ],
  'session authorization': [
    'set session authorization pg_monitor',
    ...on(1, TENANT),
    TENANT,
    'discard all',
    TENANT,
  ],
  'values with quotes': [
    `set search_path = "it's", 'a\\b', public`,
    ...on(1, 'show search_path'),
    'show search_path',
  ],
  'temporary tables': [
    ...[
      'create temp table kept (x int)',
      'begin',
      'create temp table gone (x int) on commit drop',
      'create temp table emptied (x int) on commit delete rows',
    ],
    ...[
      'insert into kept values (1)',
      'insert into emptied values (1)',
      'commit',
      'table gone',
      'table kept',
      'insert into emptied values (2)',
      'table emptied',
    ],
    ...[
      ...on(0, LEAVE),
      ...on(1, 'table kept', 'create temp table kept (y int)', 'discard temp', 'table kept'),
    ],
  ],
  'advisory locks that do not clash': [
    ...[
      'select pg_advisory_lock(1), pg_advisory_lock(1), pg_advisory_lock_shared(-5, 6)',
      ...on(
        1,
        'select pg_try_advisory_lock(-2), pg_advisory_unlock(1), pg_try_advisory_lock_shared(-5, 6)',
      ),
    ],
    ...[
      'select pg_advisory_unlock(1), pg_advisory_unlock(1), pg_advisory_unlock(1)',
      ...on(1, 'select pg_try_advisory_lock(1)', LEAVE),
      'select pg_try_advisory_lock(-2)',
    ],
    ...[
      'begin',
      'select pg_advisory_xact_lock(7)',
      'commit',
      ...on(2, 'select pg_try_advisory_xact_lock(7)'),
    ],
  ],
  'a large object is closed at commit': [
    ...[
      'select lo_open(lo_create(7), 131072)',
      "select lowrite(0, 'x')",
      'begin',
      'select lo_open(7, 131072)',
      "select lowrite(0, 'x')",
      'commit',
      'select lo_close(0)',
    ],
  ],
  currval: [add('a'), ...on(1, ITEMS), "select currval('items_id_seq'), lastval()"],
};

const functions: Record<string, Step[]> = {
  'a deferred key is checked at the end of a lone statement': [
    'insert into children values (1, 9)',
    synced(run('insert into children values (1, 9)')),
    'table children',
    'table audit',
  ],
  'a deferred key is checked at each commit': [
    ...[
      'begin',
      'insert into children values (1, 1)',
      add('a'),
      'table audit',
      'commit',
      'table audit',
    ],
    ...[
      'begin',
      'insert into children values (2, 9)',
      'select 1',
      'commit',
      'table children',
      'table audit',
    ],
  ],
  'a commit ends open savepoints first': [
    'begin; savepoint s',
    'insert into children values (1, 9)',
    'set transaction read only',
    'commit',
  ],
  'SET CONSTRAINTS ends at commit': [
    ...[
      'begin',
      'set constraints all deferred',
      'insert into ranks values (1), (1)',
      'delete from ranks',
      'commit',
    ],
    ...[
      'begin',
      'insert into ranks values (1), (1)',
      'rollback',
      'begin',
      'set constraints all immediate',
      'commit',
    ],
    ...['begin', 'insert into children values (1, 9)', 'rollback'],
  ],
  'a deferred key that the test makes': [
    ...[
      add('a'),
      'begin',
      'create table late (id int references items initially deferred)',
      'insert into late values (9)',
      'delete from late',
      'commit',
    ],
    ...['begin', 'insert into late values (9)', 'commit', 'drop table late', add('b')],
  ],
  'a deferred trigger sees local settings': [
    'begin',
    "set local app.tenant = 'a'",
    'insert into children values (1, null)',
    'commit',
    'table audit',
  ],
  'settings made by functions': [
    'begin',
    "select enter_tenant('a')",
    TENANT,
    'commit',
    TENANT,
    "select outer_stay('b')",
    TENANT,
    ...on(1, TENANT),
    "do $$ begin set app.tenant = 'c'; end $$",
    TENANT,
  ],
  'ON COMMIT DROP in a function': ['select scratch()', 'select scratch()', 'table scratch_rows'],
  'COMMIT in a procedure, inside a transaction': ['begin', 'call commits()', 'rollback'],
};

const clocks: Record<string, Step[]> = {
  'each transaction has its own time and id, in every spelling': [
    ...[
      'insert into stamps default values',
      'begin',
      'insert into stamps default values',
      'reset all',
      'savepoint s',
    ],
    ...[
      'insert into stamps default values',
      'table stamps_seen',
      'select stamp_twice()',
      'commit',
      'table stamps_seen',
    ],
    'insert into stamps default values returning xmin = pg_current_xact_id()::xid, day = current_date',
  ],
  'keywords keep their column names, types and error positions': [
    'select current_timestamp(2) where false',
    synced(run('select localtime where false')),
    "select 'é', current_date, nothing, localtime",
    'select t.current_date as localtime, 2 as "current_time" from (select 1 as current_date) t',
    'select count(*) from current_timestamp(0), current_date',
    "select 'current_date', age(now()) = age(current_date, now())",
  ],
  'what the test itself defines follows too': [
    'create table own (at timestamptz default current_timestamp)',
    "create function own() returns timestamptz language sql as 'select current_timestamp where ''a\\'' <> '''''",
    'insert into own default values',
    'do $$ begin insert into own values (current_timestamp); end $$',
    'insert into own values (own())',
    'select count(distinct at), max(at) < now() from own',
  ],
  "'now' as plain text is no time": [
    add('now'),
    synced(run('insert into items (name) values ($1)', 'NOW')),
    "select 'today'::date = current_date",
  ],
};

const waiting: Record<string, Step[]> = {
  'a transaction that has only read sees the commits of others, and keeps its own state': [
    ...['begin', "set local app.tenant = 'a'", 'set work_mem = 999', 'select * from items'],
    ...on(1, 'insert into stamps default values', add('a'), 'show work_mem'),
    ...[
      'select * from items',
      TENANT,
      'insert into stamps default values',
      'commit',
      TENANT,
      'show work_mem',
      'table stamps_seen',
    ],
  ],
  'BEGIN, SET and COMMIT do not wait for a writer, nor disturb it': [
    ...[
      'begin',
      "set local app.tenant = 'a'",
      'insert into children values (1, 1)',
      'declare c cursor for select 1',
    ],
    ...on(
      1,
      "set time zone 'Asia/Tokyo'",
      'begin',
      'select 1 / 0',
      'select 1 / 1',
      'rollback',
      'begin',
      'commit',
      'begin',
    ),
    ...[TENANT, 'fetch c', 'show timezone', add('a'), 'commit'],
    ...on(1, 'show timezone', 'table audit', 'commit'),
  ],
};

const commits: Record<string, Step[]> = {
  'a constraint follows ALTER CONSTRAINT': [
    ...[
      'deferrable initially deferred',
      'not deferrable',
      'deferrable initially immediate',
    ].flatMap((mode) => [
      `alter table links alter constraint linked ${mode}`,
      'begin; insert into links values (9)',
      'commit',
    ]),
  ],
  'ON COMMIT belongs to each table, also in built SQL and with partitions': [
    ...["select stage('s')", "select stage('s')"],
    'do $$ begin create temp table a (x int unique initially deferred) on commit drop; create temp table b (x int); end $$',
    'create temp table p (x int) partition by list (x) on commit delete rows; create temp table p1 partition of p for values in (1)',
    ...['insert into p values (1)', 'table p', 'table b', 'table a'],
  ],
  'DISCARD ALL works as another role': [
    'create temp table t (id int generated always as identity)',
    'set role pg_monitor',
    'discard all',
    'table t',
  ],
  'currval belongs to its connection': [
    add('a'),
    ...on(1, "select currval('items_id_seq')", add('b'), 'select lastval()'),
  ],
  DEFERRABLE: [
    'begin isolation level serializable read only deferrable',
    'show transaction_deferrable',
    'commit',
    'show transaction_deferrable',
  ],
};

describe.for([
  ['clocks', clocks, 'functions'],
  ['waiting', waiting, 'functions'],
  ['commits', commits, 'functions'],
  ['transactions', transactions, undefined],
  ['protocol', protocol, undefined],
  ['sessions', settings, undefined],
  ['functions', functions, 'functions'],
] as const)('%s', ([, cases, name]) => {
  test.for(Object.entries(cases))('%s', async ([, steps]) => {
    expect(await expectSameAsPostgres(steps, { name })).toHaveLength(steps.length);
  });
});

test('settings given at login are what RESET returns to', async () => {
  const login = new Map([
    ['application_name', 'my app'],
    ['app.tenant', 'a'],
    ['role', 'pg_monitor'],
  ]);
  const steps = [
    TENANT,
    "set app.tenant = 'b'",
    'table documents',
    'reset app.tenant',
    'table documents',
    'reset all',
    'reset role',
    TENANT,
  ];
  expect((await expectSameAsPostgres(steps, {}, login)).at(-1)).toContain('["a","pg_monitor"]');
});

import fc from 'fast-check';
import { test } from 'vitest';
import { useBroker } from '../../test/harness.js';
import { bind, execute, expectSameAsPostgres, parse, run, synced } from '../../test/oracle.js';
import { close } from '../wire/messages.js';

useBroker();
useBroker('functions', ['migrations', 'functions']);

const seed = Number(process.env.KIT_SEED ?? 1);
const numRuns = Number(process.env.KIT_ORACLE_RUNS ?? 20);

const CONTROL = [
  ...[
    'begin',
    'begin',
    'commit',
    'commit',
    'rollback',
    'rollback',
    'commit and chain',
    'rollback and chain',
  ],
  ...[
    'start transaction read only',
    'begin isolation level serializable',
    'set transaction read only',
    'set transaction read write',
  ],
  ...[
    'set transaction isolation level repeatable read',
    'savepoint s#',
    'savepoint s#',
    'release s#',
    'rollback to s#',
    'rollback to s#',
  ],
];
const STATEMENTS = [
  ...[
    "insert into items (name) values ('n#') returning id",
    "insert into items (name, n) values ('m#', # - 1)",
    'insert into parts (item_id) values (#)',
  ],
  ...[
    'update items set n = # where id > #',
    "delete from items where name = 'n#'",
    'select * from items order by id',
    'select 1 / #',
    'selec',
    'select nothing',
  ],
  ...[
    "set app.tenant = 't#'",
    "set local app.tenant = 'l#'",
    "select set_config('app.tenant', 'c#', true)",
    "select set_config('app.tenant', 'k#', false)",
  ],
  ...[
    "set time zone 'Etc/GMT+#'",
    "set local application_name = 'a#'",
    'reset all',
    'set local role pg_monitor',
    'set role pg_monitor',
    'reset role',
  ],
  ...[
    "select coalesce(current_setting('app.tenant', true), ''), current_user",
    'show transaction_isolation',
    'show transaction_read_only',
  ],
  ...[
    'prepare p# as select #',
    'execute p#',
    'deallocate p#',
    'deallocate all',
    'discard all',
    'lock items',
  ],
  ...[
    'declare c# cursor for select generate_series(1, 3)',
    'fetch c#',
    'create temp table t# (x int) on commit drop',
    'table t#',
  ],
];
/** Times and ids differ between two runs, so these ask how they compare. */
const CLOCKS = [
  'insert into stamps default values',
  'insert into stamps (at) values (current_timestamp(#)) returning at = now()::timestamptz(#)',
  'select * from stamps_seen',
  'select now() = transaction_timestamp(), localtimestamp = now()::timestamp, current_date = now()::date',
  'select count(*) filter (where made = now()), count(*) filter (where tx = txid_current_if_assigned()) from stamps',
  'select stamp_twice()',
];
const CANCELS = [
  'select pg_cancel_backend(pg_backend_pid()), pg_sleep(20)',
  "insert into items (name) select 'c#' from pg_cancel_backend(pg_backend_pid()), pg_sleep(20)",
];
const CONSTRAINTS = [
  'alter table links alter constraint linked not deferrable',
  'alter table links alter constraint linked deferrable initially immediate',
  'alter table links alter constraint linked deferrable initially deferred',
  'insert into links values (#)',
  "insert into items (id, name) values (#, 'l#')",
  'delete from links',
  'create temp table u# (x int unique initially deferred) on commit drop',
  "select stage('v#')",
];
const WITH_FUNCTIONS = [
  ...[
    'insert into children values (#, #)',
    'insert into children values (# + 3, null)',
    'delete from children',
    'select * from audit order by 1',
  ],
  ...[
    'insert into ranks values (#)',
    'set constraints all deferred',
    'set constraints all immediate',
    "select enter_tenant('f#')",
    "select outer_stay('g#')",
    'select scratch()',
  ],
];

function scripts(statements: string[]) {
  const sql = fc
    .tuple(
      fc.oneof(fc.constantFrom(...CONTROL), {
        arbitrary: fc.constantFrom(...statements),
        weight: 2,
      }),
      fc.nat(2),
    )
    .map(([text, n]) => text.replaceAll('#', String(n)));
  const few = fc.array(sql, { minLength: 1, maxLength: 3 });
  const name = fc.constantFrom('', 'x', 'y');
  const send = fc.oneof(
    { arbitrary: sql, weight: 10 },
    { arbitrary: few.map((each) => each.join('; ')), weight: 4 },
    { arbitrary: few.map((each) => synced(...each.map((text) => run(text)))), weight: 6 },
    { arbitrary: fc.tuple(sql, name).map(([text, as]) => synced(parse(text, as))), weight: 2 },
    { arbitrary: name.map((as) => synced(bind(as), execute())), weight: 2 },
    name.map((as) => synced(close('S', as))),
    fc.constant({ leave: true as const }),
  );
  return fc.noBias(
    fc.array(fc.record({ on: fc.nat(2), send }), { minLength: 1, maxLength: 200, size: 'max' }),
  );
}

test.for([
  ['rollback', undefined, STATEMENTS, numRuns],
  ['rollback', 'functions', [...STATEMENTS, ...WITH_FUNCTIONS], numRuns],
  [
    'rollback',
    'functions',
    [...STATEMENTS.slice(0, 6), ...CLOCKS, ...CLOCKS, ...CANCELS, ...CONSTRAINTS],
    numRuns,
  ],
  ['reset', undefined, STATEMENTS, numRuns / 4],
] as const)(
  'random scripts under %s agree with Postgres (schema: %s), set %#',
  { timeout: numRuns * 10_000 },
  async ([isolation, name, statements, runs]) => {
    const property = fc.asyncProperty(scripts([...statements]), async (steps) => {
      await expectSameAsPostgres(steps, { isolation, name });
    });
    await fc
      .assert(property, { seed, numRuns: Math.ceil(runs), endOnFailure: true })
      .catch((error) => {
        // The transcript in the cause reads better than the frames of the counterexample.
        error.cause.message += `\nRepeat with KIT_SEED=${seed}.`;
        throw error.cause;
      });
  },
);

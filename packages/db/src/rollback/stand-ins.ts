import pg from 'pg';
import { CLOCK_KEYWORDS, respellBody, respelled } from '../sql/clock-words.js';
import type { Backend } from '../wire/backend.js';
import { runScript } from '../wire/script.js';

// Postgres makes a start time and an id for each real transaction. In a rollback copy, the
// functions that give them are replaced by SQL that reads what stamp.ts sets for each of the
// application's. The planner inlines such SQL, and that is how it wins over the built-in code.

const setting = (name: string): string =>
  `nullif(pg_catalog.current_setting('kit.${name}', true), '')`;
const SHIFT = `coalesce(${setting('shift')}::pg_catalog.float8, 0) * interval '1 second'`;

function inSql(name: string, type: string, volatility: string, body: string): string {
  return `create or replace function pg_catalog."${name}"() returns ${type} language sql ${volatility} parallel safe as $$ select ${body} $$`;
}

/** Keeps the built-in code within reach, under another name. */
function original(name: string, type: string, volatility: string, code = name): string {
  return `create function pg_catalog.kit_${name}() returns ${type} language internal ${volatility} parallel safe as '${code}'`;
}

const START = `coalesce(pg_catalog.to_timestamp(${setting('now')}::pg_catalog.float8), pg_catalog.statement_timestamp())`;

const CLOCKS = [
  original('statement_timestamp', 'timestamptz', 'stable'),
  original('clock_timestamp', 'timestamptz', 'volatile'),
  inSql(
    'statement_timestamp',
    'timestamptz',
    'stable',
    `pg_catalog.kit_statement_timestamp() + ${SHIFT}`,
  ),
  inSql(
    'clock_timestamp',
    'timestamptz',
    'volatile',
    `pg_catalog.kit_clock_timestamp() + ${SHIFT}`,
  ),
  inSql(
    'timeofday',
    'text',
    'volatile',
    "pg_catalog.to_char(pg_catalog.clock_timestamp(), 'Dy Mon DD HH24:MI:SS.US YYYY TZ')",
  ),
  ...['now', 'transaction_timestamp'].map((name) => inSql(name, 'timestamptz', 'stable', START)),
  ...Object.entries(CLOCK_KEYWORDS).map(([name, type]) =>
    inSql(name, type, 'stable', `${START}::${type}`),
  ),
];

/**
 * The application's transaction is a savepoint, which has an id of its own once it writes: that is
 * the xmin of its rows. The session holds a lock on the id of each open level, oldest first.
 */
const TRANSACTION_IDS = [
  original('outer_id', 'xid8', 'stable', 'pg_current_xact_id'),
  `create function pg_catalog.kit_id(assigns bool) returns int8 language plpgsql stable security definer set search_path = pg_catalog as $$
   declare outer_id int8 := kit_outer_id()::text::int8;
   begin
     if assigns then perform pg_logical_emit_message(true, 'kit', ''); end if;
     if ${setting('depth')} is null then return outer_id; end if;
     return (select outer_id + ((transactionid::text::int8 - outer_id) & 4294967295) from pg_locks
       where locktype = 'transactionid' and pid = pg_backend_pid() order by 1 offset ${setting('depth')}::int limit 1);
   end $$`,
  ...[true, false].flatMap((assigns) => {
    const suffix = assigns ? '' : '_if_assigned';
    return [
      inSql(`txid_current${suffix}`, 'int8', 'stable', `pg_catalog.kit_id(${assigns})`),
      inSql(
        `pg_current_xact_id${suffix}`,
        'xid8',
        'stable',
        `pg_catalog.kit_id(${assigns})::text::xid8`,
      ),
    ].map((sql) => sql.replace('parallel safe', ''));
  }),
];

/** SQL that undoes `respelled` in the text `sql`, as Postgres prints it. */
function withKeyword(sql: string, [keyword, type]: [string, string]): string {
  const call = `"${keyword}"[(][)]`;
  const zone = type.endsWith('tz') ? 'with' : 'without';
  const cast = `(?:[(]${call}[)]|${call})::${type.replace('tz', '')}([(][0-9][)]) ${zone} time zone`;
  return `regexp_replace(${sql}, '${cast}|${call}', $k$${keyword.toUpperCase()}\\1$k$, 'g')`;
}

/** Tools that compare schemas read defaults and policies through this. They get the keywords back. */
const EXPRESSIONS = [
  `create function pg_catalog.kit_keywords(text) returns text language sql immutable strict parallel safe
     as $$ select case strpos($1, '"()') when 0 then $1 else ${Object.entries(CLOCK_KEYWORDS).reduce(withKeyword, '$1')} end $$`,
  ...[
    ['pg_node_tree, oid', '$1, $2', 'pg_get_expr'],
    ['pg_node_tree, oid, bool', '$1, $2, $3', 'pg_get_expr_ext'],
  ].flatMap(([types, values, code]) => [
    `create function pg_catalog.kit_get_expr(${types}) returns text language internal stable strict parallel safe as '${code}'`,
    `create or replace function pg_catalog.pg_get_expr(${types}) returns text language sql stable parallel safe
       as 'select pg_catalog.kit_keywords(pg_catalog.kit_get_expr(${values}))'`,
  ]),
];

/** Other code that reads the real clock, where a database has it. */
const OPTIONAL = `
  select $sql$${inSql('uuidv7', 'uuid', 'volatile', `pg_catalog.uuidv7(${SHIFT})`).replaceAll('$$', '$f$')}$sql$
    where to_regprocedure('pg_catalog.uuidv7(interval)') is not null
  union all select format($sql$create or replace function %s returns trigger language plpgsql as
      $f$ begin return jsonb_populate_record(new, jsonb_build_object(tg_argv[0], now())); end $f$ $sql$, oid::regprocedure)
    from pg_proc where oid >= 16384 and prosrc = 'moddatetime' and probin is not null`;

/** The columns of the catalogs that hold parsed expressions. */
const TREES = `
  select attrelid::regclass, attname from pg_attribute
  where atttypid = 'pg_node_tree'::regtype and attnum > 0 and attrelid::regclass::text in
    ('pg_attrdef', 'pg_constraint', 'pg_policy', 'pg_proc', 'pg_rewrite', 'pg_trigger', 'pg_type')`;
const KEYWORD_NODE = /\{SQLVALUEFUNCTION :op ([0-8]) :type \d+ :typmod (-?\d+) :location -?\d+\}/g;
/** By `op`, in the order of Postgres's SQLValueFunctionOp. Those with a precision repeat. */
const KEYWORD_OF = [
  'current_date',
  ...['current_time', 'current_timestamp', 'localtime', 'localtimestamp'].flatMap((each) => [
    each,
    each,
  ]),
];
/** `('now'::text)::date`, which is how dumps from before Postgres 10 spell CURRENT_DATE. */
const NOW_AS_TEXT =
  /\{COERCEVIAIO :arg \{CONST [^}]*\[ 28 0 0 0 110 111 119 \]\} :resulttype (1082|1083|1114|1184|1266) [^}]*\}/g;
const KEYWORD_OF_TYPE: Record<string, string> = {
  1082: 'current_date',
  1083: 'localtime',
  1114: 'localtimestamp',
  1184: 'current_timestamp',
  1266: 'current_time',
};

/** The server's own tree for an expression. */
async function treeOf(backend: Backend, keyword: string, precision?: string): Promise<string> {
  const type = CLOCK_KEYWORDS[keyword] + (precision === undefined ? '' : `(${precision})`);
  const [, [[tree] = []] = []] = await backend.run([
    `create temp table kit_spelling (c ${type} default ${respelled(keyword, precision)})`,
    "select adbin from pg_attrdef where adrelid = 'kit_spelling'::regclass",
    'drop table kit_spelling',
  ]);
  return tree!;
}

/** One replacement in the stored trees reaches defaults, checks, views, policies, rules and trigger conditions alike. */
async function respellTrees(backend: Backend): Promise<void> {
  const trees = new Map<string, string>();
  // The only way from text to a tree: a built-in function that gives its argument back.
  await backend.run([
    "create function pg_temp.kit_tree(text, text) returns pg_node_tree language internal as 'text_larger'",
  ]);
  for (const [table, column] of await backend.rows(TREES)) {
    const own = table === 'pg_proc' ? '' : 'oid >= 16384 and';
    const rows = await backend.rows(
      `select string_agg(oid::text, ','), ${column}::text from ${table} where ${own} ${column}::text ~ 'SQLVALUEFUNCTION :op [0-8] | 110 111 119 ]' group by 2`,
    );
    const updates: string[] = [];
    for (const [oids, stored] of rows as [string, string][]) {
      let tree = stored;
      const nodes = [
        ...[...stored.matchAll(KEYWORD_NODE)].map(
          ([node, op, typmod]) =>
            [node, KEYWORD_OF[Number(op)]!, typmod === '-1' ? undefined : typmod] as const,
        ),
        ...[...stored.matchAll(NOW_AS_TEXT)].map(
          ([node, type]) => [node, KEYWORD_OF_TYPE[type!]!, undefined] as const,
        ),
      ];
      for (const [node, keyword, precision] of nodes) {
        const key = respelled(keyword, precision);
        if (!trees.has(key)) trees.set(key, await treeOf(backend, keyword, precision));
        tree = tree.replace(node, () => trees.get(key)!);
      }
      updates.push(
        `update ${table} set ${column} = pg_temp.kit_tree(${pg.escapeLiteral(tree)}, '') where oid in (${oids})`,
      );
    }
    await backend.run(updates);
  }
}

async function respellFunctions(backend: Backend): Promise<void> {
  const rows = await backend.rows(
    `select p.oid, prosrc from pg_proc p join pg_language l on l.oid = prolang
     where lanname in ('sql', 'plpgsql') and prosrc ~* 'current_(time|date)|localtime'`,
  );
  await backend.run(
    (rows as [string, string][]).map(
      ([oid, source]) =>
        `update pg_proc set prosrc = ${pg.escapeLiteral(respellBody(source))} where oid = ${oid}`,
    ),
  );
}

/** Gives false, having done nothing, without superuser rights. Afterwards `backend` must be closed: its caches are stale. */
export async function installStandIns(backend: Backend): Promise<boolean> {
  if (backend.parameters.get('is_superuser') !== 'on') return false;
  const quiet = [
    'set session_replication_role = replica',
    'set check_function_bodies = off',
    'set default_transaction_read_only = off',
  ];
  await runScript(backend, quiet.join(';'));
  const optional = (await backend.rows(OPTIONAL)).flat();
  await runScript(backend, [...CLOCKS, ...TRANSACTION_IDS, ...EXPRESSIONS, ...optional].join(';'));
  await respellTrees(backend);
  await respellFunctions(backend);
  await backend.run(['discard temp']);
  return true;
}

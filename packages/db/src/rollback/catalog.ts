import { booleanOf } from '../sql/actions.js';
import { READS_CLOCK } from '../sql/clock-words.js';
import { Routines, using, type Link, type Source } from '../sql/routines.js';
import type { Backend } from '../wire/backend.js';

/** A temporary table, view, sequence, function or type. */
export interface TemporaryObject {
  /** The word by which a statement uses it. */
  word: string;
  /** What DROP takes for it. */
  identity: string;
  /** Whether it is a table that holds rows itself. */
  hasRows: boolean;
}

/** What the schema holds that matters to the shared session. */
export interface Catalog {
  /** The quoted names of the deferrable constraints, by how they start each transaction, with the newest oid of each name. */
  deferred: ReadonlyMap<string, number>;
  immediate: ReadonlyMap<string, number>;
  /** A deferred one whose name also belongs to a constraint that is not. */
  ambiguous: string | undefined;
  /** The words that queue a deferred trigger which Kit's commit cannot run, each with what it does. */
  refusedTriggers: readonly (readonly [word: string, what: string])[];
  routines: Routines;
  /** The words of every relation and function that is not Postgres's own. */
  names: ReadonlySet<string>;
  /** Whether some function leaves state behind. An implicit cast can call it unnamed. */
  leavesState: boolean;
  hasCachedSequence: boolean;
  /** Whether code may read the clock before or after its statement runs: in planning, or at a commit. */
  readsClockApart: boolean;
  /** By oid. */
  temporary: ReadonlyMap<string, TemporaryObject>;
}

const IS_USERS = '>= 16384';

const DEFERRABLE = `
  select connamespace::regnamespace || '.' || quote_ident(conname), bool_or(condeferred), bool_and(condeferred), bool_and(condeferrable), max(oid)
  from pg_constraint where oid ${IS_USERS} group by connamespace, conname having bool_or(condeferrable)`;

const WRITES = `(values ('insert', 4), ('delete', 8 | 32), ('update', 16)) w (use, bits)`;

const TRIGGERS = `
  select use || ' ' || relname, proname || '(', tginitdeferred
  from pg_trigger join pg_class c on c.oid = tgrelid join pg_proc p on p.oid = tgfoid join ${WRITES} on tgtype & bits <> 0
  where not tgisinternal
  union all select unnest('{create,alter,drop}'::text[]), proname || '(', false
  from pg_event_trigger join pg_proc p on p.oid = evtfoid where evtenabled <> 'D'`;

/** Each row is a word as in sql/words.ts, and the code that runs where it is used. */
const SOURCES = `
  select proname || '(', case when lanname in ('sql', 'plpgsql') then
      case prosrc when '' then pg_get_function_sqlbody(p.oid) else prosrc end end
    from pg_proc p join pg_language l on l.oid = prolang
    where p.oid ${IS_USERS} and lanname not in ('c', 'internal') and pronamespace <> 'pg_catalog'::regnamespace
  union all select use || relname, pg_get_viewdef(oid) || clause
    from pg_class, (values ('', ''), ('lock ', ' for update')) v (use, clause) where oid ${IS_USERS} and relkind = 'v'
  union all select case ev_type when '2' then 'update ' when '3' then 'insert ' else 'delete ' end || relname,
      substring(pg_get_ruledef(r.oid) from ' DO (.*)')
    from pg_rewrite r join pg_class c on c.oid = ev_class where r.oid ${IS_USERS} and ev_type <> '1'
  union all select typname, concat(pg_get_expr(typdefaultbin, 0), ';', pg_get_expr(conbin, 0))
    from pg_type t left join pg_constraint on contypid = t.oid where t.oid ${IS_USERS} and typtype = 'd'
  union all select 'insert ' || relname, pg_get_viewdef(oid) from pg_class where oid ${IS_USERS} and relkind = 'm'
  union all select relname, 'dblink()' from pg_class where oid ${IS_USERS} and relkind = 'f'
  union all select use || relname, code from (
      select '', polrelid, concat(pg_get_expr(polqual, polrelid), ';', pg_get_expr(polwithcheck, polrelid)) from pg_policy
      union all select 'insert ', adrelid, pg_get_expr(adbin, adrelid) from pg_attrdef
      union all select unnest('{"insert ","update "}'::text[]), conrelid, pg_get_expr(conbin, conrelid) from pg_constraint
        where oid ${IS_USERS} and contype = 'c'
    ) e (use, relation, code) join pg_class c on c.oid = relation
    where code ~ '[[:alnum:]_"][(]|SELECT|CURRENT_|LOCALTIME' and code !~ '^nextval[(][^()]*[)]$'`;

/** Each row is a word, and another that using it amounts to: for partitions, foreign keys, views, domains, and calls without the function's own name or brackets. */
const LINKS = `
  select use || ' ' || p.relname, use || ' ' || c.relname
    from pg_inherits join pg_class p on p.oid = inhparent join pg_class c on c.oid = inhrelid,
      unnest('{insert,update,delete,lock,exclusive}'::text[]) use where p.relkind in ('r', 'p')
  union all select 'exclusive ' || c.relname, 'exclusive ' || p.relname
    from pg_inherits join pg_class p on p.oid = inhparent join pg_class c on c.oid = inhrelid where p.relkind in ('r', 'p')
  union all select distinct use || v.relname, use || t.relname
    from pg_rewrite r join pg_class v on v.oid = ev_class
      join pg_depend on classid = 'pg_rewrite'::regclass and objid = r.oid and refclassid = 'pg_class'::regclass
      join pg_class t on t.oid = refobjid, unnest('{"insert ","update ","delete "}'::text[]) use
    where r.oid ${IS_USERS} and ev_type = '1' and t.oid <> v.oid
  union all select unnest('{"insert ","update "}'::text[]) || relname, typname
    from pg_type t join pg_depend on refclassid = 'pg_type'::regclass and refobjid = t.oid and classid = 'pg_class'::regclass
      join pg_class c on c.oid = objid where t.oid ${IS_USERS} and typtype = 'd'
  union all select word, proname || '(' from (
      select 'operator ' || oprname, oprcode::oid from pg_operator where oid ${IS_USERS}
      union all select typname, castfunc from pg_cast c join pg_type t on t.oid = casttarget where c.oid ${IS_USERS}
      union all select proname, p.oid from pg_proc p join pg_type t on t.oid = proargtypes[0]
        where p.oid ${IS_USERS} and pronargs = 1 and typtype = 'c'
      union all select proname || '(', refobjid from pg_depend join pg_proc p on p.oid = objid
        where classid = 'pg_proc'::regclass and objid ${IS_USERS} and refclassid = 'pg_proc'::regclass
    ) u (word, callee) join pg_proc p on p.oid = callee join pg_language l on l.oid = prolang
    where p.oid ${IS_USERS} and lanname not in ('c', 'internal')
  union all select word, implied from pg_constraint join pg_class c on c.oid = conrelid join pg_class p on p.oid = confrelid,
    lateral (values ('insert ' || c.relname, 'lock ' || p.relname, true),
      ('delete ' || p.relname, case confdeltype when 'c' then 'delete ' else 'update ' end || c.relname, confdeltype not in ('a', 'r')),
      ('delete ' || p.relname, 'lock ' || c.relname, confdeltype not in ('a', 'r')),
      ('update ' || p.relname, 'update ' || c.relname, confupdtype not in ('a', 'r'))) k (word, implied, holds) where holds`;

/** Each with whether it is an immutable function, which the planner may call. */
const NAMES = `
  select relname::text, false from pg_class where oid ${IS_USERS} and relkind in ('r', 'p', 'v', 'm', 'f', 'S')
  union all select proname || '(', provolatile = 'i' from pg_proc where oid ${IS_USERS} and pronamespace <> 'pg_catalog'::regnamespace`;

/** A sequence comes last, because that of an identity column goes only with its table. */
const TEMPORARY = `
  select objid, coalesce(relname::text, proname || '(', typname::text), i.type || ' if exists ' || i.identity, relkind = 'r'
  from pg_depend d cross join pg_identify_object(classid, objid, 0) i
    left join pg_class c on c.oid = objid and classid = 'pg_class'::regclass
    left join pg_proc p on p.oid = objid and classid = 'pg_proc'::regclass
    left join pg_type t on t.oid = objid and classid = 'pg_type'::regclass
  where refclassid = 'pg_namespace'::regclass and refobjid = pg_my_temp_schema()
    and i.type in ('table', 'view', 'sequence', 'function', 'procedure', 'aggregate', 'type')
  order by relkind is not distinct from 'S', objid`;

function refusedAmong(
  routines: Routines,
  triggers: readonly string[][],
): Catalog['refusedTriggers'] {
  const deferred = triggers.filter(([, , isDeferred]) => isDeferred === 't');
  return deferred.flatMap(([word = '', call = '']) => {
    const { effects, words } = routines.reachFrom(using(call));
    if (deferred.some(([other = '']) => words.has(other))) return [[word, 'sets off another']];
    const lasts =
      effects.flags.has('schema') ||
      effects.assignments.some(({ isLocal }) => booleanOf(String(isLocal)) !== true);
    return lasts ? [[word, 'changes the schema or a session setting']] : [];
  });
}

export async function readCatalog(backend: Backend): Promise<Catalog> {
  // Before Postgres 14 every function has its source as text.
  const isOld = parseInt(backend.parameters.get('server_version') ?? '') < 14;
  const queries = [
    DEFERRABLE,
    TRIGGERS,
    isOld ? SOURCES.replace('pg_get_function_sqlbody(p.oid)', "''") : SOURCES,
    LINKS,
    NAMES,
    TEMPORARY,
    'select 1 from pg_sequence where seqcache > 1 limit 1',
  ];
  const [
    deferrable = [],
    triggers = [],
    sources = [],
    links = [],
    names = [],
    temporary = [],
    cached = [],
  ] = (await backend.run(queries)) as string[][][];
  const routines = new Routines(
    sources as unknown as Source[],
    [...links, ...triggers] as unknown as Link[],
  );
  const { flags } = routines.effects;
  const named = (keep: (row: string[]) => boolean): Map<string, number> =>
    new Map(deferrable.filter(keep).map(([name, , , , newest]) => [name!, Number(newest)]));
  const deferred = named(([, , all]) => all === 't');
  const readsClockInPlanning = names.some(([word = '', isImmutable]) => {
    const reach = isImmutable === 't' ? routines.reachFrom(using(word)) : undefined;
    return READS_CLOCK.some((clock) => reach?.words.has(clock));
  });
  return {
    deferred,
    immediate: named(([, some, , all]) => some === 'f' && all === 't'),
    ambiguous: deferrable.find(([, some, all]) => some !== all)?.[0],
    refusedTriggers: refusedAmong(routines, triggers),
    routines,
    names: new Set(names.map(([word = '']) => word)),
    leavesState: flags.has('settings') || flags.has('cursor') || flags.has('constraint-modes'),
    readsClockApart: deferred.size > 0 || readsClockInPlanning,
    hasCachedSequence: cached.length > 0,
    temporary: new Map(
      temporary.map(([oid = '', word = '', identity = '', hasRows]) => [
        oid,
        { word, identity, hasRows: hasRows === 't' },
      ]),
    ),
  };
}

/** pg's pool and client, Kit's database, or anything else whose `query` gives rows. */
export interface Queryable {
  query(sql: string, values: string[]): PromiseLike<{ rows: unknown[] } | unknown[]>;
}

interface Named {
  name: string;
  /** As Postgres would write it. */
  definition: string;
}

/** What Postgres's catalog says of one table. */
export interface RealTable {
  id: string;
  columns: { name: string; type: string; labels: string[] | null; notNull: boolean }[];
  uniques: (Named & {
    isPrimary: boolean;
    isPartial: boolean;
    isDeferred: boolean;
    /** Null if the key is computed, or takes nulls or different texts for equal. */
    columns: string[] | null;
  })[];
  references: (Named & {
    columns: string[];
    parentId: string;
    toColumns: string[];
    /** Null for an action or a match type that no fake has. */
    onDelete: string | null;
    isDeferred: boolean;
  })[];
  /** Check constraints, those of the columns' domains too. */
  checks: Named[];
  exclusions: Named[];
}

const names = (table: string, numbers: string): string => `(
  select json_agg(a.attname order by k.place)
  from unnest(${numbers}) with ordinality k (number, place)
  join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number)`;

const list = (select: string): string =>
  `(select coalesce(json_agg(x order by x.name), '[]') from (${select}) x)`;

/** Why the index `i` may take two different texts for equal, which its definition does not show. */
const FOLDS = `coalesce(
  (select min('citext'::text) from pg_attribute a join pg_type y on y.oid = a.atttypid
   where a.attrelid = t.oid and a.attnum = any ((i.indkey::int2[])[0:i.indnkeyatts - 1])
     and exists (select from pg_type where oid in (y.oid, y.typbasetype) and typname = 'citext')),
  (select min('the collation ' || collname) from pg_collation
   where oid = any (i.indcollation::oid[]) and not collisdeterministic))`;

// The row as JSON gives a column that only later versions have, and null on earlier ones.
const TABLE = `
select json_build_object(
  'id', t.oid::text,
  'columns', ${list(`
    select a.attname as name, a.attnotnull or y.typnotnull as "notNull",
      case when y.typtype = 'd' then format_type(y.typbasetype, y.typtypmod)
        else format_type(a.atttypid, a.atttypmod) end as type,
      (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = y.oid) as labels
    from pg_attribute a join pg_type y on y.oid = a.atttypid
    where a.attrelid = t.oid and a.attnum > 0 and not a.attisdropped`)},
  'uniques', ${list(`
    select c.relname as name, d.deferred as "isDeferred",
      pg_get_indexdef(c.oid) || coalesce(', which compares by ' || d.folds, '')
        || case when d.deferred then ', deferred' else '' end as definition,
      i.indisprimary as "isPrimary", i.indpred is not null as "isPartial",
      case when i.indexprs is null and d.folds is null
          and (to_jsonb(i) ->> 'indnullsnotdistinct') is distinct from 'true'
        then ${names('t.oid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')} end as columns
    from pg_index i join pg_class c on c.oid = i.indexrelid,
      lateral (select ${FOLDS} as folds, exists (
        select from pg_constraint
        where conindid = c.oid and contype in ('p', 'u') and condeferred) as deferred) d
    where i.indrelid = t.oid and i.indisunique`)},
  'references', ${list(`
    select c.conname as name, pg_get_constraintdef(c.oid) as definition,
      ${names('t.oid', 'c.conkey')} as columns, c.confrelid::text as "parentId",
      ${names('c.confrelid', 'c.confkey')} as "toColumns", c.condeferred as "isDeferred",
      case when c.confmatchtype = 'f' and cardinality(c.conkey) > 1 then null
        when (to_jsonb(c) ->> 'confdelsetcols') is not null then null
        when c.confdeltype in ('a', 'r') then 'restrict'
        when c.confdeltype = 'c' then 'cascade'
        when c.confdeltype = 'n' then 'set null' end as "onDelete"
    from pg_constraint c
    where c.conrelid = t.oid and c.contype = 'f'
      and not exists (select from pg_constraint p where p.oid = c.conparentid and p.conrelid = t.oid)`)},
  'checks', ${list(`
    select c.conname as name, pg_get_constraintdef(c.oid) as definition from pg_constraint c
    where c.contype = 'c' and (c.conrelid = t.oid or c.contypid in (
      select atttypid from pg_attribute where attrelid = t.oid and not attisdropped))`)},
  'exclusions', ${list(`
    select c.conname as name, pg_get_constraintdef(c.oid) as definition from pg_constraint c
    where c.conrelid = t.oid and c.contype = 'x'`)}
)::text as facts
from pg_class t
where t.relkind in ('r', 'p') and t.oid = coalesce(
  to_regclass(quote_ident($1::text)),
  (select c.oid from pg_class c join pg_namespace n on n.oid = c.relnamespace
   where n.nspname || '.' || c.relname = $1::text))`;

/** `name` is a table on the search path, or `schema.table`, with no quotes. */
export async function readTable(db: Queryable, name: string): Promise<RealTable | undefined> {
  const result = await db.query(TABLE, [name]);
  const [row] = (Array.isArray(result) ? result : result.rows) as { facts: string }[];
  return row && (JSON.parse(row.facts) as RealTable);
}

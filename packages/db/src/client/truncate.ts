import type pg from 'pg';

/** The named tables with their partitions, and what else TRUNCATE would have to empty. */
const INSPECT = `
  with recursive named as (select name, to_regclass(name) as oid from unnest($1::text[]) name),
  emptied as (
    select oid from named where oid is not null
    union select inhrelid from pg_inherits join emptied on inhparent = emptied.oid join pg_class c on c.oid = inhrelid
    where relispartition)
  select array(select name from named where oid is null) as missing,
    array(select case relkind when 'p' then '' else 'only ' end || c.oid::regclass from named join pg_class c on c.oid = named.oid) as targets,
    (select json_build_array(conname, conrelid::regclass, confrelid::regclass) from pg_constraint
     where contype = 'f' and confrelid in (table emptied) and conrelid not in (table emptied)
     order by conparentid, conname limit 1) as blocker`;

interface Findings {
  missing: string[];
  targets: string[];
  blocker: [key: string, from: string, to: string] | null;
}

/** Empties exactly the named tables. The server reads the names, so they stay names. */
export async function truncate(pool: pg.Pool, tables: readonly string[]): Promise<void> {
  if (tables.length === 0 || !tables.every((table) => typeof table === 'string')) {
    throw new TypeError(
      "truncate() needs the names of the tables to empty: db.truncate('orders', 'items').",
    );
  }
  const { missing, targets, blocker } = (await pool.query<Findings>(INSPECT, [tables])).rows[0]!;
  if (missing.length > 0) {
    throw new Error(
      `truncate(): there is no table ${missing.join(', ')}. Write names as in SQL, with double quotes around capitals.`,
    );
  }
  if (blocker !== null) {
    const [key, from, to] = blocker;
    throw new Error(
      `truncate() will not empty ${to}: the foreign key ${key} of ${from} refers to it. ` +
        `Name ${from} too, or delete the rows.`,
    );
  }
  await pool.query(`truncate ${targets.join(', ')}`);
}

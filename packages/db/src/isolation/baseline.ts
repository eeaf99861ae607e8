import { now, sleep } from '@kit/core';
import type { Backend } from '../wire/backend.js';
import { runScript } from '../wire/script.js';
import { readSequences, restoreSequences, type Sequences } from './sequences.js';
import { Wear } from './wear.js';

/** From the oid of a table to its rows in the template, as the frames of a COPY. */
export type SeedRows = Map<string, Buffer>;

export const FLUSH_COUNTERS = 'select pg_stat_force_next_flush()';
const EXIT_LIMIT_MS = 1000;

/** Restoring must bypass triggers and foreign keys, and needs counters that can be flushed. */
const CAN_RESTORE = `
  select current_setting('is_superuser')::bool and current_setting('track_counts')::bool
    and current_setting('server_version_num')::int >= 150000
    and not exists (select from pg_trigger where tgenabled in ('A', 'R'))
    and not exists (select from pg_rewrite where ev_enabled in ('A', 'R'))`;

/** A table has a name here. A catalog, which only DDL writes to, has none. */
const RELATIONS = `
  select oid, case when relkind = 'r' and oid >= 16384 then oid::regclass::text end, pg_relation_size(oid) > 0
  from pg_class where relkind in ('r', 'm', 'S') and not relisshared and relname !~ '^pg_statistic(_ext_data)?$'`;

/** The connections to the database, and what belongs to it but lies outside it. */
const SURROUNDINGS = `
  select pg_stat_get_db_numbackends(d.oid),
    row(pg_stat_get_db_stat_reset_time(d.oid), datdba, datacl, datconnlimit, datallowconn,
      array(select s from pg_db_role_setting s where setdatabase = d.oid),
      exists(select from pg_prepared_xact() x where x.dbid = d.oid))
  from pg_database d where datname = current_database()`;

function writesTo(oids: readonly string[], sequences: Sequences): string {
  const list = (chosen: readonly string[]): string => `unnest('{${chosen.join()}}'::oid[]) o`;
  return `
    select o, pg_stat_get_tuples_inserted(o) + pg_stat_get_tuples_updated(o) + pg_stat_get_tuples_deleted(o) n
    from ${list(oids.filter((oid) => !sequences.has(oid)))}
    union all select o, pg_stat_get_blocks_fetched(o) from ${list(oids.filter((oid) => sequences.has(oid)))}`;
}

/**
 * How a database looked before any test. Postgres counts the writes to each table, its catalogs
 * included, so the counters tell what a test changed without a trigger or a scan.
 */
export class Baseline {
  readonly #keeper: Backend;
  readonly #seeds: SeedRows;
  readonly #tables = new Map<string, string>();
  readonly #counts = new Map<string, string>();
  #sequences: Sequences = new Map();
  #surroundings: unknown;
  #wear: Wear | undefined;

  private constructor(keeper: Backend, seeds: SeedRows) {
    this.#keeper = keeper;
    this.#seeds = seeds;
  }

  /** Gives undefined where a database cannot be restored in place. */
  static async take(keeper: Backend, seeds: SeedRows): Promise<Baseline | undefined> {
    if ((await keeper.rows(CAN_RESTORE))[0]?.[0] !== 't') return undefined;
    const baseline = new Baseline(keeper, seeds);
    await baseline.#read();
    return baseline;
  }

  /** Undoes all writes, once only `connections` others are left. False: replace the database. */
  async restore(connections: number): Promise<boolean> {
    const counts = await this.#countsOnceQuiet(connections + 1);
    if (counts === undefined) return false;
    const written = counts
      .filter(([oid, count]) => this.#counts.get(oid) !== count)
      .map(([oid]) => oid);
    if (written.length === 0) return true;
    const tables = written.filter((oid) => !this.#sequences.has(oid));
    if (!tables.every((oid) => this.#tables.has(oid))) return false;

    const deletes = tables.map((oid) => `delete from only ${this.#tables.get(oid)}`);
    const undo = [...deletes, ...restoreSequences(this.#sequences, written), FLUSH_COUNTERS];
    await runScript(this.#keeper, undo.join(';'));
    for (const oid of tables) {
      const rows = this.#seeds.get(oid);
      if (rows?.length)
        await runScript(
          this.#keeper,
          `copy ${this.#tables.get(oid)} from stdin; ${FLUSH_COUNTERS}`,
          rows,
        );
    }
    await this.#recount(writesTo(written, this.#sequences));
    return !(await this.#wear?.isWornAfter(this.#keeper, tables));
  }

  async #read(): Promise<void> {
    const keeper = this.#keeper;
    await keeper.run([
      'set session_replication_role = replica',
      'set stats_fetch_consistency = none',
      'set extra_float_digits = 3',
    ]);
    const relations = (await keeper.rows(RELATIONS)) as [string, string | null, string][];
    for (const [oid, name, hasRows] of relations) {
      if (name === null) continue;
      this.#tables.set(oid, name);
      if (hasRows === 't' && !this.#seeds.has(oid))
        this.#seeds.set(oid, await runScript(keeper, `copy ${name} to stdout`));
    }
    this.#sequences = await readSequences(keeper);
    this.#wear = await Wear.measure(keeper);
    const all = writesTo(
      relations.map(([oid]) => oid),
      this.#sequences,
    );
    await keeper.run([
      `prepare counts as select * from (${all}) c where n > 0`,
      `prepare surroundings as ${SURROUNDINGS}`,
      FLUSH_COUNTERS,
    ]);
    await this.#recount('execute counts');
    this.#surroundings = (await keeper.rows('execute surroundings'))[0]?.[1];
  }

  async #recount(sql: string): Promise<void> {
    for (const [oid, count] of await this.#keeper.rows(sql))
      this.#counts.set(String(oid), String(count));
  }

  /** A backend reports its counters before it goes, so they are whole once the closed ones have gone. */
  async #countsOnceQuiet(connections: number): Promise<[oid: string, count: string][] | undefined> {
    const deadline = now() + EXIT_LIMIT_MS;
    while (now() < deadline) {
      const [[[present, surroundings] = []] = [], counts] = await this.#keeper.run([
        'execute surroundings',
        'execute counts',
      ]);
      if (surroundings !== this.#surroundings) return undefined;
      if (Number(present) === connections) return counts as [string, string][];
      await sleep(1);
    }
    return undefined;
  }
}

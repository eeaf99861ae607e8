import { now, sleep } from '@kit/core';
import type { Statement } from '../sql/statement.js';
import type { Backend, Row } from '../wire/backend.js';
import { runScript } from '../wire/script.js';
import { readSequences, restoreSequences, type Sequences } from './sequences.js';

/** The template's rows as the frames of a COPY, by a table's oid and state. All copies share them. */
export type SeedRows = Map<string, Buffer>;

export const FLUSH_COUNTERS = 'select pg_stat_force_next_flush()';
const EXIT_LIMIT_MS = 1000;
const MEASURED = ' measured';

/** Restoring must bypass triggers and foreign keys, and needs counters that can be flushed. */
const OBSTACLE = `
  select case
    when not current_setting('is_superuser')::bool then 'the user is not a superuser'
    when current_setting('server_version_num')::int < 150000 then 'the server is older than Postgres 15'
    when not current_setting('track_counts')::bool then 'track_counts is off'
    when exists (select from pg_trigger where tgenabled in ('A', 'R'))
      or exists (select from pg_rewrite where ev_enabled in ('A', 'R'))
      then 'a trigger or a rule is ENABLE ALWAYS or ENABLE REPLICA' end`;

/** A table has a name here. A catalog, which only DDL writes to, has none. */
const RELATIONS = `
  select oid, case when relkind = 'r' and (oid >= 16384 or relname ~ '^pg_largeobject')
    then relnamespace::regnamespace || '.' || quote_ident(relname) end, pg_relation_size(oid) > 0
  from pg_class where relkind in ('r', 'm', 'S') and not relisshared and relpersistence <> 't'
    and relname !~ '^pg_statistic(_ext_data)?$'`;

/** The connections to the database, and what belongs to it but lies outside it. */
const SURROUNDINGS = `
  select pg_stat_get_db_numbackends(d.oid),
    row(pg_stat_get_db_stat_reset_time(d.oid), datdba, datacl, datconnlimit, datallowconn,
      array(select s from pg_db_role_setting s where setdatabase = d.oid),
      exists(select from pg_prepared_xact() x where x.dbid = d.oid)),
    pg_stat_get_db_stat_reset_time(d.oid) is null
  from pg_database d where datname = current_database()`;

/** A relation's state is its count of writes, its file, which TRUNCATE replaces, and whether ANALYZE or VACUUM has measured it. */
function statesOf(oids: readonly string[], sequences: Sequences): string {
  const list = (chosen: readonly string[]): string => `unnest('{${chosen.join()}}'::oid[]) o`;
  return `
    select o, n || ' ' || coalesce(pg_relation_filenode(o), 0) || case when pg_stat_get_analyze_count(o) + pg_stat_get_vacuum_count(o) > 0 then '${MEASURED}' else '' end state from (
      select o, pg_stat_get_tuples_inserted(o) + pg_stat_get_tuples_updated(o) + pg_stat_get_tuples_deleted(o) n
      from ${list(oids.filter((oid) => !sequences.has(oid)))}
      union all select o, pg_stat_get_blocks_fetched(o) from ${list(oids.filter((oid) => sequences.has(oid)))}) c`;
}

/** A backend reports its counters before it goes, so they are whole once the closed ones have gone. */
async function onceQuiet(
  keeper: Backend,
  connections: number,
  ...statements: string[]
): Promise<{ isQuiet: boolean; surroundings: unknown; rows: Row[] }> {
  for (const deadline = now() + EXIT_LIMIT_MS; ; await sleep(1)) {
    const [[[present, surroundings] = []] = [], rows = []] = await keeper.run(statements);
    const isQuiet = Number(present) === connections + 1;
    if (isQuiet || now() > deadline) return { isQuiet, surroundings, rows };
  }
}

/** Waits a moment for all to leave but the keeper and `connections` others. Gives whether they did. */
export async function isQuiet(keeper: Backend, connections: number): Promise<boolean> {
  return (await onceQuiet(keeper, connections, SURROUNDINGS)).isQuiet;
}

/** Why a database cannot be restored in place, if it cannot. */
export async function obstacleIn(keeper: Backend): Promise<string | undefined> {
  return (await keeper.rows(OBSTACLE))[0]?.[0] ?? undefined;
}

/** Whether writes may go uncounted after a statement. */
export function mayStopCounting({ isPlain, effects, text }: Statement): boolean {
  return (!isPlain || effects.flags.size > 0) && /track_counts/i.test(text);
}

/**
 * How a database looked at one moment. Postgres counts the writes to each table, its catalogs
 * included, so the counters tell what has changed since without a trigger or a scan.
 */
export class Baseline {
  /** Set by `changes`. A table's size is written in place, and stays for the planner after a restore. */
  hasNewStatistics = false;
  readonly #keeper: Backend;
  readonly #tables = new Map<string, { name: string; rows?: Buffer }>();
  readonly #states = new Map<string, string>();
  #sequences: Sequences = new Map();
  #surroundings: unknown;

  private constructor(keeper: Backend) {
    this.#keeper = keeper;
  }

  /** Nothing may be writing, and all counters must be flushed. Without `seeds`, every table is read. */
  static async take(keeper: Backend, seeds?: SeedRows): Promise<Baseline> {
    const baseline = new Baseline(keeper);
    await baseline.#read(seeds);
    return baseline;
  }

  /** The tables and sequences, which are what `restore` can put back. */
  get restorable(): string[] {
    return [...this.#tables.keys(), ...this.#sequences.keys()];
  }

  canRestore(oid: string): boolean {
    return this.#tables.has(oid) || this.#sequences.has(oid);
  }

  /**
   * The relations that were written, once only `connections` others are left; `unknown` if more
   * stay. `beyond` stands for a change outside any table.
   */
  async changes(connections: number): Promise<string[] | 'unknown' | 'beyond'> {
    const answers = await onceQuiet(
      this.#keeper,
      connections,
      'execute surroundings',
      'execute states',
    );
    if (answers.surroundings !== this.#surroundings) return 'beyond';
    if (!answers.isQuiet) return 'unknown';
    const changed = (answers.rows as [string, string][]).filter(
      ([oid, state]) => this.#states.get(oid) !== state,
    );
    this.hasNewStatistics ||= changed.some(([, state]) => state.endsWith(MEASURED));
    return changed.map(([oid]) => oid);
  }

  async restore(oids: readonly string[]): Promise<void> {
    if (oids.length === 0) return;
    const tables = oids.flatMap((oid) => this.#tables.get(oid) ?? []);
    const deletes = tables.map(({ name }) => `delete from only ${name}`);
    const undo = [...deletes, ...restoreSequences(this.#sequences, oids), FLUSH_COUNTERS];
    await runScript(this.#keeper, undo.join(';'));
    for (const { name, rows } of tables)
      if (rows?.length)
        await runScript(this.#keeper, `copy ${name} from stdin; ${FLUSH_COUNTERS}`, rows);
    await this.#readStates(oids);
  }

  async #read(seeds: SeedRows | undefined): Promise<void> {
    const keeper = this.#keeper;
    await runScript(
      keeper,
      `deallocate all; set session_replication_role = replica; set stats_fetch_consistency = none;
       set extra_float_digits = 3; set default_transaction_read_only = off; set statement_timeout = 0;
       set lock_timeout = '10s'; prepare surroundings as ${SURROUNDINGS}`,
    );
    const relations = (await keeper.rows(RELATIONS)) as [string, string | null, string][];
    const oids = relations.map(([oid]) => oid);
    this.#sequences = await readSequences(keeper, "relpersistence <> 't'");
    const [, [[, surroundings, isNeverReset] = []] = []] = await keeper.run([
      // Most relations are untouched, and sending their states after each test would take longer.
      `prepare states as select * from (${statesOf(oids, this.#sequences)}) s where state <> '0 ' || o`,
      'execute surroundings',
      FLUSH_COUNTERS,
    ]);
    this.#surroundings = surroundings;
    await this.#readStates(oids);
    for (const [oid, name, hasRows] of relations) {
      if (name === null) continue;
      const state = this.#states.get(oid) ?? '';
      const shared = isNeverReset === 't' && state.startsWith('0 ') ? seeds : undefined;
      let rows = shared?.get(`${oid} ${state}`);
      if (rows === undefined && hasRows === 't') {
        rows = await runScript(keeper, `copy ${name} to stdout`);
        shared?.set(`${oid} ${state}`, rows);
      }
      this.#tables.set(oid, { name, rows });
    }
  }

  async #readStates(oids: readonly string[]): Promise<void> {
    for (const [oid, state] of await this.#keeper.rows(statesOf(oids, this.#sequences)))
      this.#states.set(String(oid), String(state));
  }
}

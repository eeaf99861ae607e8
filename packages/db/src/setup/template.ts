import type { Cluster } from '../cluster/cluster.js';
import { databaseName, digest } from '../cluster/names.js';
import { connectClient } from '../wire/connect.js';

/** One thing to do to a new database. */
export interface Step {
  option: 'migrations' | 'seed';
  /** What the run's summary and its errors call it. */
  label: string;
  /** A hash of all that decides its result. Without one, it and what follows run every time. */
  hash?: string;
  /** Whether what it reads is no longer what the hash was taken of. */
  hasChanged?(): boolean | Promise<boolean>;
  /** Whether it may leave the database empty, as `() => {}` does on purpose. */
  mayDoNothing?: boolean;
  run(url: string): Promise<void>;
}

export interface Template {
  name: string;
  tables: number;
  /** A source was saved while it was built, so it may hold either text. */
  isInDoubt?: boolean;
}

/** Raise it when the same steps would give another template. */
const RECIPE = 2;
/** pg's pool closes its idle connections after 10 s. */
const POOL_IDLE_MS = 11_000;

const CENSUS = `
  select (select count(*)::int from pg_class c where oid >= 16384 and relkind in ('r', 'p') and not relispartition
      and relpersistence <> 't' and not exists (select from pg_depend where objid = c.oid and deptype = 'e')) as tables,
    (select count(*)::int from (
      select oid from pg_class union all select oid from pg_proc union all select oid from pg_type
      union all select oid from pg_extension
      union all select oid from pg_namespace where nspname !~ '^(public$|pg_)'
      union all select setdatabase from pg_db_role_setting
        where setdatabase = (select oid from pg_database where datname = current_database())
    ) o where oid >= 16384) as objects`;

async function census(url: string): Promise<{ tables: number; objects: number }> {
  const client = await connectClient(url);
  const { rows } = await client
    .query<{ tables: number; objects: number }>(CENSUS)
    .finally(() => client.end());
  return rows[0]!;
}

function cacheablePart(steps: readonly Step[]): Step[] {
  const end = steps.findIndex(({ hash }) => hash === undefined);
  return steps.slice(0, end === -1 ? undefined : end);
}

/** A hash of what can be cached, or undefined if nothing can. */
export function contentKey(steps: readonly Step[]): string | undefined {
  const hashes = cacheablePart(steps).map(({ option, hash }) => [option, hash]);
  return hashes.length === 0 ? undefined : digest(JSON.stringify([RECIPE, hashes]), 32);
}

/** Runs the steps `chosen` of `all` on a copy of `base`. The result belongs to this run; a failed one is dropped. */
async function build(
  cluster: Cluster,
  base: string,
  chosen: readonly Step[],
  all: readonly Step[],
): Promise<Template> {
  const name = await cluster.copy(base);
  const url = cluster.urlOf(name);
  const migrations = all.filter(({ option }) => option === 'migrations');
  try {
    for (const step of chosen) {
      await step.run(url);
      if (step === migrations.at(-1)) await refuseEmpty(url, migrations);
    }
    const { tables } = await census(url);
    if (!(await cluster.isVacatedWithin(name, 1000))) {
      console.warn(
        'Kit: waiting for a connection that the migrations or the seed left open. Close it to start sooner.',
      );
      await cluster.isVacatedWithin(name, POOL_IDLE_MS);
    }
    await cluster.query(`alter database ${name} allow_connections false`);
    await cluster.vacate(name);
    return { name, tables };
  } catch (error) {
    await cluster.drop(name).catch(() => undefined);
    throw error;
  }
}

async function refuseEmpty(url: string, migrations: readonly Step[]): Promise<void> {
  if (migrations.every(({ mayDoNothing }) => mayDoNothing) || (await census(url)).objects > 0)
    return;
  throw new Error(
    `The migrations (${migrations.map(({ label }) => label).join('; ')}) left the database empty. ` +
      'Check that they are the ones that build the schema, and that a command takes its connection from ' +
      'DATABASE_URL, the PG* variables or those in the `env` option. For an empty database, leave "migrations" out.',
  );
}

/**
 * The template of the steps that have a hash. It gets its lasting name, and `onCached` is called,
 * only when it is whole and is what the hash stands for.
 */
async function cached(
  cluster: Cluster,
  steps: readonly Step[],
  onCached?: () => Promise<void>,
): Promise<Template> {
  const [{ user = '' } = {}] = await cluster.query<{ user?: string }>(
    'select current_user as user',
  );
  const hash = digest(`${user} ${contentKey(steps)}`, 32);
  const name = databaseName('template', hash, '0');
  const key = BigInt.asIntN(64, BigInt(`0x${hash.slice(0, 16)}`)).toString();
  // Its comment holds when it was last used, and how many tables it has.
  const describe = (database: string, tables: number): Promise<unknown> =>
    cluster.query(`comment on database ${database} is '${new Date().toISOString()} ${tables}'`);
  const storedTables = async (): Promise<number | undefined> => {
    const sql =
      "select shobj_description(oid, 'pg_database') as text from pg_database where datname = $1";
    const [row] = await cluster.query<{ text: string | null }>(sql, [name]);
    return row && (Number(row.text?.split(' ')[1]) || 0);
  };
  await cluster.query('select pg_advisory_lock($1)', [key]);
  try {
    let tables = await storedTables();
    if (tables === undefined) {
      const draft = await build(cluster, 'template1', cacheablePart(steps), steps);
      // It may hold the new text, so it must not be kept under the hash of the old.
      for (const step of cacheablePart(steps))
        if (await step.hasChanged?.()) return { ...draft, isInDoubt: true };
      await describe(draft.name, (tables = draft.tables));
      await cluster
        .query(`alter database ${draft.name} rename to ${name}`)
        .catch(async (error: unknown) => {
          // Advisory locks do not reach a run whose URL names another database.
          if ((await storedTables()) === undefined) throw error;
        });
    }
    await describe(name, tables);
    await onCached?.();
    return { name, tables };
  } finally {
    await cluster.query('select pg_advisory_unlock($1)', [key]);
  }
}

/** Gives a database in which all steps have run. `onCached` is called when the server holds just the cached part. */
export async function ensureTemplate(
  cluster: Cluster,
  steps: readonly Step[],
  onCached?: () => Promise<void>,
): Promise<Template> {
  const count = cacheablePart(steps).length;
  const base: Template =
    count === 0 ? { name: 'template1', tables: 0 } : await cached(cluster, steps, onCached);
  // Postgres will not copy template1 while a test is connected to it, so even no steps get a copy.
  return count === steps.length && count > 0
    ? base
    : { ...base, ...(await build(cluster, base.name, steps.slice(count), steps)) };
}

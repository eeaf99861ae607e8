import type { Cluster } from '../cluster/cluster.js';
import { databaseName, digest } from '../cluster/names.js';
import { runFiles } from './migrations/run-files.js';
import type { SqlFile } from './migrations/sql-files.js';

/** One thing to do to a new database: migrations, or seed data. */
export type Step = SqlFile[] | ((url: string) => unknown);

/** Raise it when the same files would give another template. */
const RECIPE = 1;
/** pg's pool closes its idle connections after 10 s. */
const POOL_IDLE_MS = 11_000;

/** Kit cannot know what a function depends on, so only the files before the first one are cached. */
function cacheablePart(steps: readonly Step[]): SqlFile[][] {
  const end = steps.findIndex((step) => typeof step === 'function');
  return steps.slice(0, end === -1 ? undefined : end) as SqlFile[][];
}

/** A hash of what can be cached, or undefined if nothing can. */
export function contentKey(steps: readonly Step[]): string | undefined {
  const texts = cacheablePart(steps).map((files) => files.map(({ sql }) => sql));
  return texts.length === 0 ? undefined : digest(JSON.stringify([RECIPE, texts]), 32);
}

/** Runs `steps` on a copy of `base`. The result belongs to this run; a failed one is dropped. */
async function build(cluster: Cluster, base: string, steps: readonly Step[]): Promise<string> {
  const name = await cluster.copy(base);
  try {
    for (const step of steps) {
      await (typeof step === 'function'
        ? step(cluster.urlOf(name))
        : runFiles(cluster.urlOf(name), step));
    }
    if (!(await cluster.isVacatedWithin(name, 1000))) {
      console.warn(
        'Kit: waiting for a connection that the migrations or the seed left open. Close it to start sooner.',
      );
      await cluster.isVacatedWithin(name, POOL_IDLE_MS);
    }
    await cluster.query(`alter database ${name} allow_connections false`);
    await cluster.vacate(name);
    return name;
  } catch (error) {
    await cluster.drop(name).catch(() => undefined);
    throw error;
  }
}

/** The template of these files. It gets its lasting name only when it is whole. */
async function cached(cluster: Cluster, steps: readonly SqlFile[][]): Promise<string> {
  const [{ user = '' } = {}] = await cluster.query<{ user?: string }>(
    'select current_user as user',
  );
  const hash = digest(`${user} ${contentKey(steps)}`, 32);
  const name = databaseName('template', hash, '0');
  const key = BigInt.asIntN(64, BigInt(`0x${hash.slice(0, 16)}`)).toString();
  const exists = async (): Promise<boolean> =>
    (await cluster.query('select from pg_database where datname = $1', [name])).length > 0;
  await cluster.query('select pg_advisory_lock($1)', [key]);
  try {
    if (!(await exists())) {
      const draft = await build(cluster, 'template1', steps);
      await cluster
        .query(`alter database ${draft} rename to ${name}`)
        .catch(async (error: unknown) => {
          // Advisory locks do not reach a run whose URL names another database.
          if (!(await exists())) throw error;
        });
    }
    await cluster.query(`comment on database ${name} is '${new Date().toISOString()}'`);
    return name;
  } finally {
    await cluster.query('select pg_advisory_unlock($1)', [key]);
  }
}

/** Gives the name of a database in which all steps have run. `onCached` is called between the two parts. */
export async function ensureTemplate(
  cluster: Cluster,
  steps: readonly Step[],
  onCached?: () => Promise<void>,
): Promise<string> {
  const files = cacheablePart(steps);
  const base = files.length === 0 ? 'template1' : await cached(cluster, files);
  await onCached?.();
  return files.length === steps.length ? base : build(cluster, base, steps.slice(files.length));
}

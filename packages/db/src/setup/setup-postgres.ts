import { resolve } from 'node:path';
import type { Server } from '@kit/containers';
import { linger, saveSnapshot, startPostgresFrom } from '@kit/containers/internal';
import { checkOptions } from '@kit/core';
import { BrokerThread } from './broker-thread.js';
import { Cluster } from '../cluster/cluster.js';
import { newId } from '../cluster/names.js';
import { placeOf } from './place.js';
import { checkName, keyOf, type PostgresSetup } from './handover.js';
import { provide, type GlobalSetup } from './provided.js';
import { withTearDown } from './tear-down.js';
import { readSqlFiles } from './migrations/sql-files.js';
import { contentKey, ensureTemplate, type Step } from './template.js';

/** A .sql file or a folder of them, from the project's root, or a function of the database's URL. */
type Source = string | ((url: string) => unknown);

export interface SetupPostgresOptions {
  migrations: Source;
  /** Rows that every test starts with. */
  seed?: Source;
  /** For a project with several databases: `database(t, { name })` picks one. */
  name?: string;
}

const KEEP_MS = 3_600_000;
const OLDEST_VERSION = 13;

function stepOf(option: string, source: Source | undefined, root: string): Step {
  if (typeof source === 'function') return source;
  if (typeof source === 'string' && source !== '')
    return readSqlFiles(resolve(root, source), root, option);
  throw new TypeError(
    `setupPostgres() needs "${option}" to be a folder of .sql files, or a function of the URL.`,
  );
}

async function announce(cluster: Cluster, server: Server): Promise<void> {
  const [{ version = '', mayCreate = false } = {}] = await cluster.query<{
    version?: string;
    mayCreate?: boolean;
  }>(
    `select split_part(current_setting('server_version'), ' ', 1) as version, rolcreatedb or rolsuper as "mayCreate"
     from pg_roles where rolname = current_user`,
  );
  if (parseInt(version) < OLDEST_VERSION)
    throw new Error(`Kit needs Postgres ${OLDEST_VERSION} or later, not ${version}.`);
  if (!mayCreate)
    throw new Error('The user in KIT_POSTGRES_URL may not create databases. Give it CREATEDB.');
  console.log(`Kit: Postgres ${version}, ${placeOf(server)}`);
}

/** A local server's socket costs less for each query than its TCP port. */
async function fastestUrl(cluster: Cluster, { url, backend }: Server): Promise<string> {
  const sql = "select current_setting('unix_socket_directories') as folder";
  const [{ folder = '' } = {}] =
    backend === 'local' ? await cluster.query<{ folder?: string }>(sql) : [];
  return folder === '' ? url : `${url}&host=${folder}`;
}

/** What a failed test may print to reach its data. An external server's password is never shown. */
function printableUrl({ url, backend }: Server): string {
  const printable = new URL(url);
  if (backend === 'external') printable.password = '';
  if (printable.searchParams.has('password')) printable.searchParams.delete('password');
  return printable.href;
}

/**
 * A vitest globalSetup that starts Postgres and migrates a template once, for `database(t)`.
 *
 * @example
 * export default setupPostgres({ migrations: 'migrations' });
 */
export function setupPostgres(options: SetupPostgresOptions): GlobalSetup {
  checkOptions('setupPostgres', options, ['migrations', 'seed', 'name']);
  checkName('setupPostgres', options.name);
  return async (project) => {
    const root = project?.config.root ?? process.cwd();
    const steps = [stepOf('migrations', options.migrations, root)];
    if (options.seed !== undefined) steps.push(stepOf('seed', options.seed, root));

    return withTearDown(async (undo) => {
      let kept = 0;
      const thread = new BrokerThread();
      undo(() => thread.end());
      const server = await startPostgresFrom(contentKey(steps));
      undo(() => {
        const stop = kept > 0 ? linger(server, KEEP_MS) : undefined;
        if (stop === undefined) return server.stop();
        return console.log(
          `Kit: Postgres stays up for an hour with the data of the failed tests. Stop it with: ${stop}`,
        );
      });
      const cluster = await Cluster.connect(server.url, newId());
      undo(() => cluster.close());
      await announce(cluster, server);
      if (server.backend === 'external') {
        undo(() => cluster.sweep(true));
        await cluster.sweep();
      }
      const template = await ensureTemplate(cluster, steps, () => saveSnapshot(server));
      const broker = await thread.start({
        serverUrl: await fastestUrl(cluster, server),
        run: cluster.run,
        template,
      });
      undo(async () => (kept = await broker.stop()));
      const setup: PostgresSetup = { address: broker.address, serverUrl: printableUrl(server) };
      undo(provide(project, keyOf(options.name), setup));
    });
  };
}

import type { Server } from '@kit/containers';
import type { Cluster } from '../cluster/cluster.js';
import { placeOf } from './place.js';

const OLDEST_VERSION = 13;

/** Checks the server, says which it is, and gives its major version. */
export async function announce(cluster: Cluster, server: Server): Promise<number> {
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
  return parseInt(version);
}

/** A local server's socket costs less for each query than its TCP port. */
export async function fastestUrl(cluster: Cluster, { url, backend }: Server): Promise<string> {
  const sql = "select current_setting('unix_socket_directories') as folder";
  const [{ folder = '' } = {}] =
    backend === 'local' ? await cluster.query<{ folder?: string }>(sql) : [];
  return folder === '' ? url : `${url}&host=${folder}`;
}

/** What a failed test may print to reach its data. An external server's password is never shown. */
export function printableUrl({ url, backend }: Server): string {
  const printable = new URL(url);
  if (backend === 'external') printable.password = '';
  if (printable.searchParams.has('password')) printable.searchParams.delete('password');
  return printable.href;
}

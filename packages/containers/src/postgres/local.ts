import { chmodSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { untilReady, type Launched } from '../backends/launched.js';
import { freePort, launchProcess, type Account } from '../backends/local.js';
import { Guardian } from '../guardian/guardian.js';
import { newSecret } from '../secrets.js';
import { reachableTemp, serverAccount } from './account.js';
import type { Binaries } from './binaries.js';
import { diagnose } from './diagnose.js';
import { memoryFor } from './in-memory.js';
import { cachedInstallation, install, serverEnvironment } from './installation.js';
import { queryOnce } from './query.js';
import { postgresUrl, serverFlags } from './settings.js';
import { Snapshots } from './snapshots.js';
import { copyInTurns } from './tree.js';

/** A local server starts from the snapshot that was saved under `key`, if there is one. */
export interface Origin {
  key?: string;
  /** Called if there is, before the server starts. */
  onSnapshot?: () => void;
}

/** A socket is faster than TCP. In the data folder it is private, but its path must be short and plain. */
function socketFolder(data: string): string {
  return /^\/[\w./-]{1,84}$/.test(data) ? data : '';
}

async function start(
  binaries: Binaries,
  { key, onSnapshot }: Origin,
  temp: string,
  account?: Account,
): Promise<Launched> {
  const cached = cachedInstallation(binaries, temp);
  const migrated = key === undefined ? undefined : cached && new Snapshots(cached.home).open(key);
  const place = (migrated && memoryFor(migrated)) ?? temp;
  const folder = mkdtempSync(join(place, 'kit-postgres-run-'));
  const guardian = new Guardian({ folder });
  try {
    chmodSync(folder, 0o711);
    const cache = cached ?? (await install(binaries, temp, folder, account));
    const data = join(folder, 'data');
    const source = migrated ?? cache.empty;
    if (migrated !== undefined) onSnapshot?.();
    await copyInTurns(source.clusterTree, source.cluster, data, { folders: 0o700, owner: account });

    const port = await freePort();
    const flags = serverFlags({
      port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: socketFolder(data),
    });
    const launched = launchProcess({
      program: cache.postgres,
      args: ['-D', data, ...flags],
      env: serverEnvironment(),
      signal: 'SIGQUIT',
      url: postgresUrl(source.password, '127.0.0.1', port),
      folder,
      guardian,
      account,
    });
    const password = newSecret();
    await untilReady(launched, (first) =>
      queryOnce(first, `alter role postgres password '${password}'`),
    );

    const url = postgresUrl(password, '127.0.0.1', port);
    async function saveSnapshot(): Promise<void> {
      if (key === undefined || migrated !== undefined) return;
      await queryOnce(url, 'checkpoint');
      new Snapshots(cache.home).save(key, folder, data, password);
    }
    // A snapshot that cannot be saved costs the next run time, and nothing else.
    return { ...launched, url, saveSnapshot: () => saveSnapshot().catch(() => undefined) };
  } catch (error) {
    await guardian.finish();
    throw error;
  }
}

/** Starts Postgres on a copy of a snapshot, or else of an empty cluster. */
export async function startLocalPostgres(binaries: Binaries, origin: Origin): Promise<Launched> {
  const account = serverAccount();
  const temp = reachableTemp(account);
  return start(binaries, origin, temp, account).catch((error: unknown) => {
    throw diagnose(error, temp);
  });
}

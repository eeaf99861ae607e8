import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { untilReady, type Launched } from '../backends/launched.js';
import { freePort, launchProcess, retryTakenPort, type Account } from '../backends/local.js';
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

const WRONG_PASSWORD = '28P01';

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
  isDamaged: boolean,
  temp: string,
  account?: Account,
): Promise<Launched> {
  const cached = cachedInstallation(binaries, temp);
  const migrated =
    key === undefined || isDamaged ? undefined : cached && new Snapshots(cached.home).open(key);
  const place = (migrated && memoryFor(migrated)) ?? temp;
  const folder = join(place, `kit-postgres-run-${newSecret().slice(0, 12)}`);
  const guardian = new Guardian({ folder });
  try {
    mkdirSync(folder, 0o700);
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
    const url = postgresUrl(password, '127.0.0.1', port);
    await untilReady(launched, (first) =>
      queryOnce(first, `alter role postgres password '${password}'`).catch(
        // An attempt that timed out may still have set the password.
        (error: { code?: string }) =>
          error.code === WRONG_PASSWORD ? queryOnce(url) : Promise.reject(error as Error),
      ),
    );

    if (isDamaged && key !== undefined) new Snapshots(cache.home).discard(key, folder);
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

/** Starts Postgres on a copy of a snapshot. If there is none, or it does not start, an empty cluster serves. */
export async function startLocalPostgres(binaries: Binaries, origin: Origin): Promise<Launched> {
  const account = serverAccount();
  const temp = reachableTemp(account);
  let hasSnapshot = false;
  const onSnapshot = (): void => {
    hasSnapshot = true;
    origin.onSnapshot?.();
  };
  const attempt = (isDamaged: boolean): Promise<Launched> =>
    retryTakenPort(() => start(binaries, { ...origin, onSnapshot }, isDamaged, temp, account));
  return attempt(false)
    .catch((error: Error) => (hasSnapshot ? attempt(true) : Promise.reject(error)))
    .catch((error: unknown) => {
      throw diagnose(error, temp);
    });
}

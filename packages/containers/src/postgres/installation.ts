import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Account } from '../backends/local.js';
import { newSecret } from '../secrets.js';
import { findBinaries, installBinaries } from './binaries.js';
import { readSnapshot, writeSnapshot, type Snapshot } from './snapshots.js';
import { listTree } from './tree.js';

/** The binaries and an initialised cluster, cached between runs because initdb is the slow part. */
export interface Installation {
  home: string;
  postgres: string;
  empty: Snapshot;
}

/** Raise it when what is cached changes. */
const LAYOUT = 2;

/** The caller's PG* and locale variables must not steer the server. */
export function serverEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !/^(PG|LC_|LANG)/.test(name));
  return { ...Object.fromEntries(kept), LC_ALL: 'C', TZ: 'UTC' };
}

async function initialise(
  home: string,
  scratch: string,
  password: string,
  account?: Account,
): Promise<void> {
  const passwordFile = join(scratch, 'password');
  fs.mkdirSync(scratch, 0o700);
  fs.writeFileSync(passwordFile, password);
  for (const path of [scratch, passwordFile]) {
    if (account !== undefined) fs.chownSync(path, account.uid, account.gid);
  }
  const initdb = (locale: string): Promise<unknown> =>
    promisify(execFile)(
      join(home, 'native/bin/initdb'),
      [
        ...['--pgdata=data', '--username=postgres', '--pwfile=password', '--auth=scram-sha-256'],
        ...['--encoding=UTF8', `--locale=${locale}`, '--lc-messages=C'],
        ...['--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
        ...['--no-sync', '--no-data-checksums', '--wal-segsize=1'],
        // Stretching protects weak passwords. These are random, and each login would pay for it.
        '--set=scram_iterations=1',
      ],
      { ...account, cwd: scratch, env: serverEnvironment() },
    );
  await initdb('C.UTF-8').catch(() => initdb('C'));
}

async function build(draft: string, account: Account | undefined): Promise<void> {
  fs.mkdirSync(draft);
  fs.chmodSync(draft, 0o755);
  installBinaries(findBinaries(), draft);
  const binaries = listTree(draft).files;
  const scratch = join(draft, 'scratch');
  const password = newSecret();
  await initialise(draft, scratch, password, account);
  // A copy belongs to the caller, so the borrowed account cannot change what later runs start.
  writeSnapshot(draft, join(scratch, 'data'), password);
  fs.rmSync(scratch, { recursive: true });
  fs.writeFileSync(join(draft, 'binaries.json'), JSON.stringify(binaries));
}

/** Gives undefined for a cache that is absent, or that a temp-folder cleaner has eaten into. */
function open(home: string): Installation | undefined {
  const stats = fs.lstatSync(home, { throwIfNoEntry: false });
  if (stats === undefined) return undefined;
  if (stats.isSymbolicLink() || stats.uid !== (process.getuid?.() ?? stats.uid)) {
    throw new Error(
      `${home} belongs to another user, so Kit will not run what it holds. Remove it.`,
    );
  }
  const list = join(home, 'binaries.json');
  const empty = readSnapshot(home);
  if (empty === undefined || !fs.existsSync(list)) return undefined;
  const binaries = JSON.parse(fs.readFileSync(list, 'utf8')) as string[];
  const isWhole = binaries.every((file) => fs.existsSync(join(home, file)));
  return isWhole ? { home, postgres: join(home, 'native/bin/postgres'), empty } : undefined;
}

/** Opens the cache in `temp`, or builds it in `workFolder` and moves it there whole. */
export async function installation(
  temp: string,
  workFolder: string,
  account?: Account,
): Promise<Installation> {
  const name = `kit-postgres-cache-${LAYOUT}-${process.getuid?.() ?? 0}-${findBinaries().version}`;
  const home = join(temp, name);
  const cached = open(home);
  if (cached !== undefined) return cached;

  const draft = join(workFolder, 'draft');
  await build(draft, account);
  try {
    if (fs.existsSync(home) && open(home) === undefined)
      fs.renameSync(home, join(workFolder, 'damaged'));
    fs.renameSync(draft, home);
  } catch {
    // Another run got there first.
  }
  const built = open(home) ?? open(draft);
  if (built === undefined) throw new Error(`Files vanish from ${temp}. Point TMPDIR elsewhere.`);
  return built;
}

import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Account } from '../backends/local.js';
import { newSecret } from '../secrets.js';
import { findBinaries, installBinaries } from './binaries.js';
import { copyTree, listTree, type Tree } from './tree.js';

/** The binaries and an initialised cluster, cached between runs because initdb is the slow part. */
export interface Installation {
  postgres: string;
  cluster: string;
  clusterTree: Tree;
  /** Good for the first connection to a copy of the cluster, which then sets its own. */
  password: string;
}

interface Manifest {
  binaries: string[];
  clusterTree: Tree;
  password: string;
}

/** Raise it when what is cached changes. */
const LAYOUT = 1;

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
  const clusterTree = listTree(join(scratch, 'data'));
  copyTree(clusterTree, join(scratch, 'data'), join(draft, 'cluster'), { folders: 0o700 });
  fs.rmSync(scratch, { recursive: true });
  const manifest: Manifest = { binaries, clusterTree, password };
  fs.writeFileSync(join(draft, 'manifest.json'), JSON.stringify(manifest), { mode: 0o600 });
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
  const manifest = join(home, 'manifest.json');
  if (!fs.existsSync(manifest)) return undefined;
  const { binaries, clusterTree, password } = JSON.parse(
    fs.readFileSync(manifest, 'utf8'),
  ) as Manifest;
  const cluster = join(home, 'cluster');
  const isWhole =
    binaries.every((file) => fs.existsSync(join(home, file))) &&
    clusterTree.files.every((file) => fs.existsSync(join(cluster, file)));
  const postgres = join(home, 'native/bin/postgres');
  return isWhole ? { postgres, cluster, clusterTree, password } : undefined;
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

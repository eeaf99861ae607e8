import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Account } from '../backends/local.js';
import { newSecret } from '../secrets.js';
import { installBinaries, programsOf, type Binaries } from './binaries.js';
import { readSnapshot, writeSnapshot, type Snapshot } from './snapshots.js';
import { holdsAll, listTree } from './tree.js';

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

/** The flags that make each version's cluster as like that of 18 as it can be. */
function flagsFor(major: number): string[] {
  return [
    // Stretching protects weak passwords. These are random, and each login would pay for it.
    ...(major >= 16 ? ['--auth=scram-sha-256', '--set=scram_iterations=1'] : ['--auth=md5']),
    ...(major >= 17 ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8'] : []),
    ...(major >= 18 ? ['--no-data-checksums'] : []),
  ];
}

async function initialise(
  binaries: Binaries,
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
      join(programsOf(binaries, home), 'initdb'),
      [
        ...['--pgdata=data', '--username=postgres', '--pwfile=password'],
        ...['--encoding=UTF8', `--locale=${locale}`, '--lc-messages=C'],
        ...['--no-sync', '--wal-segsize=1', ...flagsFor(binaries.major)],
      ],
      { ...account, cwd: scratch, env: serverEnvironment() },
    );
  await initdb('C.UTF-8').catch(() => initdb('C'));
}

async function build(
  binaries: Binaries,
  draft: string,
  account: Account | undefined,
): Promise<void> {
  fs.mkdirSync(draft);
  fs.chmodSync(draft, 0o755);
  installBinaries(binaries, draft);
  const copied = listTree(draft).files;
  const scratch = join(draft, 'scratch');
  const password = newSecret();
  await initialise(binaries, draft, scratch, password, account);
  // A copy belongs to the caller, so the borrowed account cannot change what later runs start.
  writeSnapshot(draft, join(scratch, 'data'), password);
  fs.rmSync(scratch, { recursive: true });
  fs.writeFileSync(join(draft, 'binaries.json'), JSON.stringify(copied));
}

/** Gives undefined for a cache that is absent, or that a temp-folder cleaner has eaten into. */
function open(binaries: Binaries, home: string): Installation | undefined {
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
  const copied = JSON.parse(fs.readFileSync(list, 'utf8')) as string[];
  return holdsAll(home, copied)
    ? { home, postgres: join(programsOf(binaries, home), 'postgres'), empty }
    : undefined;
}

function homeOf(binaries: Binaries, temp: string): string {
  return join(temp, `kit-postgres-cache-${LAYOUT}-${process.getuid?.() ?? 0}-${binaries.id}`);
}

export function cachedInstallation(binaries: Binaries, temp: string): Installation | undefined {
  return open(binaries, homeOf(binaries, temp));
}

/** Builds the cache in `workFolder`, and moves it to `temp` whole. */
export async function install(
  binaries: Binaries,
  temp: string,
  workFolder: string,
  account?: Account,
): Promise<Installation> {
  const home = homeOf(binaries, temp);
  const draft = join(workFolder, 'draft');
  await build(binaries, draft, account);
  try {
    if (fs.existsSync(home) && open(binaries, home) === undefined)
      fs.renameSync(home, join(workFolder, 'damaged'));
    fs.renameSync(draft, home);
  } catch {
    // Another run got there first.
  }
  const built = open(binaries, home) ?? open(binaries, draft);
  if (built === undefined) throw new Error(`Files vanish from ${temp}. Point TMPDIR elsewhere.`);
  return built;
}

// Chores are also written to a file, so that a later run can do them if the watcher was killed too.
import { lstatSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { newSecret } from '../secrets.js';
import { doChores, type Chores } from './chores.js';
import { birthOf, isRunning } from './processes.js';

interface Entry {
  /** Where the process ids below have their meaning. Containers may share a temporary folder. */
  space: string;
  /** The run and its watcher. */
  keepers: number[];
  /** That of the server's process. */
  birth?: string;
  chores: Omit<Chores, 'script'>;
}

const NAME = /^kit-chores-\w+\.json$/;

function processSpace(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

export function newLedger(): string {
  return join(tmpdir(), `kit-chores-${newSecret().slice(0, 16)}.json`);
}

/** A script's input may hold a password, so it is not written down. */
export function writeLedger(path: string, watcher: number, all: Chores): void {
  const chores = { process: all.process, folder: all.folder, label: all.label };
  const birth = chores.process ? birthOf(chores.process.pid) : undefined;
  const entry: Entry = { space: processSpace(), keepers: [process.pid, watcher], birth, chores };
  try {
    writeFileSync(path, JSON.stringify(entry), { mode: 0o600 });
  } catch {
    // The watcher is enough, and whatever needs the folder will say what is wrong with it.
  }
}

async function sweepOne(path: string): Promise<void> {
  const stats = lstatSync(path);
  if (!stats.isFile() || stats.uid !== (process.getuid?.() ?? stats.uid)) return;
  const { space, keepers, birth, chores } = JSON.parse(readFileSync(path, 'utf8')) as Entry;
  if (space !== processSpace() || keepers.some(isRunning)) return;
  const isSame = birth !== undefined && chores.process && birthOf(chores.process.pid) === birth;
  await doChores({
    process: isSame ? chores.process : null,
    folder: chores.folder,
    label: chores.label,
  });
  rmSync(path, { force: true });
}

/** Does the chores of this user's dead runs. What fails is left for the next time. */
export async function sweepLedgers(): Promise<void> {
  const names = readdirSync(tmpdir()).filter((name) => NAME.test(name));
  await Promise.allSettled(names.map((name) => sweepOne(join(tmpdir(), name))));
}

import * as fs from 'node:fs';
import { join } from 'node:path';
import { copyTree, holdsAll, listTree, type Tree } from './tree.js';

/** A data folder to start from. */
export interface Snapshot {
  cluster: string;
  clusterTree: Tree;
  /** Good for the first connection to a copy, which then sets its own. */
  password: string;
  /** In bytes. */
  size?: number;
}

const MOST_SNAPSHOTS = 8;
const SIZE_LIMIT = 256 * 2 ** 20;
/** What belongs to a running server, and the maps of the catalogs, which Postgres makes again when it needs them. */
const LEFT_OUT = /^postmaster\.|^\.s\.PGSQL|[\\/]\d{4}_(fsm|vm)$/;

/** Copies a data folder into `folder`, readable by the caller alone. */
export function writeSnapshot(folder: string, data: string, password: string, size?: number): void {
  const { folders, files } = listTree(data);
  const clusterTree = { folders, files: files.filter((file) => !LEFT_OUT.test(file)) };
  copyTree(clusterTree, data, join(folder, 'cluster'), { folders: 0o700 });
  fs.writeFileSync(join(folder, 'snapshot.json'), JSON.stringify({ clusterTree, password, size }), {
    mode: 0o600,
  });
}

/** Gives undefined for one that is absent, or that a temp-folder cleaner has eaten into. */
export function readSnapshot(folder: string): Snapshot | undefined {
  const cluster = join(folder, 'cluster');
  try {
    const stored = JSON.parse(fs.readFileSync(join(folder, 'snapshot.json'), 'utf8')) as Snapshot;
    return holdsAll(cluster, stored.clusterTree.files) ? { ...stored, cluster } : undefined;
  } catch {
    return undefined;
  }
}

/** Migrated clusters by a key of their content. The ones used longest ago make room. */
export class Snapshots {
  readonly #shelf: string;

  constructor(home: string) {
    this.#shelf = join(home, 'snapshots');
  }

  open(key: string): Snapshot | undefined {
    const snapshot = readSnapshot(join(this.#shelf, key));
    if (snapshot !== undefined) fs.lutimesSync(join(this.#shelf, key), new Date(), new Date());
    return snapshot;
  }

  /** The server must be idle, just after a checkpoint. Its folder `work` takes the draft. */
  save(key: string, work: string, data: string, password: string): void {
    const { files } = listTree(data);
    const size = files.reduce((sum, file) => sum + fs.statSync(join(data, file)).size, 0);
    // Postgres takes the copy for a crash, and would empty its unlogged tables, which have _init files.
    if (size > SIZE_LIMIT || files.some((file) => file.endsWith('_init'))) return;
    // What ALTER SYSTEM wrote acts from the next start on, so a second run would differ from the first.
    if (/^\w/m.test(fs.readFileSync(join(data, 'postgresql.auto.conf'), 'latin1'))) return;
    const draft = join(work, 'snapshot');
    for (const folder of [draft, this.#shelf])
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeSnapshot(draft, data, password, size);
    const usedAt = (name: string): number => fs.statSync(join(this.#shelf, name)).mtimeMs;
    const others = fs
      .readdirSync(this.#shelf)
      .filter((name) => name !== key)
      .sort((a, b) => usedAt(b) - usedAt(a));
    if (this.open(key) !== undefined) return;
    for (const name of [key, ...others.slice(MOST_SNAPSHOTS - 1)]) this.discard(name, work);
    fs.renameSync(draft, join(this.#shelf, key));
  }

  /** Moves it into `work`, a folder that goes later: a half-removed snapshot must never be found. */
  discard(key: string, work: string): void {
    try {
      fs.renameSync(join(this.#shelf, key), join(fs.mkdtempSync(join(work, 'old-')), key));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
}

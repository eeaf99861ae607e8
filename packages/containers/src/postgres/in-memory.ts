import { accessSync, constants, statfsSync } from 'node:fs';
import { freemem } from 'node:os';
import type { Snapshot } from './snapshots.js';

const FOLDER = '/dev/shm';
const LARGEST_CLUSTER = 64 * 2 ** 20;
const ROOM = 4 * 2 ** 30;

/**
 * A folder in memory for a cluster's files, where a copy of a database costs far less than on a
 * disk. Undefined unless the cluster is known to be small, there is ample room, and the user has not
 * chosen a temporary folder.
 */
export function memoryFor({ size = Infinity }: Snapshot): string | undefined {
  if (process.platform !== 'linux' || process.env.TMPDIR || size > LARGEST_CLUSTER)
    return undefined;
  try {
    const { bavail, bsize } = statfsSync(FOLDER);
    accessSync(FOLDER, constants.W_OK);
    // Inside a container, only the first knows the limit.
    const free = Math.min(process.constrainedMemory() || Infinity, freemem());
    return Math.min(bavail * bsize, free) >= ROOM ? FOLDER : undefined;
  } catch {
    return undefined;
  }
}

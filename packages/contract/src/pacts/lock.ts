import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sleep } from '@kit/core';

/** A holder needs milliseconds, so one that has taken this long was killed. */
const STALE_MS = 10_000;

function take(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    const taken = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - taken > STALE_MS) rmSync(lock, { recursive: true, force: true });
    return false;
  }
}

/** Runs `work` while no other process does so for `folder`: shards may end at the same moment. */
export async function exclusively(folder: string, work: () => void): Promise<void> {
  const id = createHash('sha256').update(folder).digest('hex').slice(0, 16);
  const lock = join(tmpdir(), `kit-pacts-${id}.lock`);
  while (!take(lock)) await sleep(10);
  try {
    work();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}

import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { median } from '../stats/median.js';

function inUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

async function growthDuring(work: () => Promise<unknown>): Promise<number> {
  const profiler = new GCProfiler();
  profiler.start();
  let bytes = -inUse();
  try {
    await work();
  } finally {
    bytes += inUse();
    for (const { beforeGC, afterGC } of profiler.stop().statistics) {
      const [before, after] = [beforeGC.heapStatistics, afterGC.heapStatistics];
      bytes += before.usedHeapSize + before.externalMemory;
      bytes -= after.usedHeapSize + after.externalMemory;
    }
  }
  return bytes;
}

/** More than V8 allocates at once for itself. */
const MOST_NOISE = 256 * 1024;

/**
 * During the first calls of any code, V8 allocates for itself, to compile it and to watch it. That
 * only ever adds, so rounds that lie a little above the least count as the least.
 */
export function withoutNoise(rounds: readonly number[]): number {
  const least = Math.min(...rounds);
  const cleaned = rounds.map((bytes) => (bytes - least > MOST_NOISE ? bytes : least));
  return Math.max(0, cleaned.reduce((sum, bytes) => sum + bytes) / rounds.length);
}

/**
 * The bytes that `work` allocates on the heap and in buffers: what memory grew by, plus what each
 * collection freed meanwhile, over some `rounds`. `idle` does all that `work` does but the operations.
 */
export async function allocatedBy(
  work: () => Promise<unknown>,
  idle: () => Promise<unknown>,
  rounds: number,
): Promise<number> {
  // Buffers that a background thread frees between two collections would go uncounted.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  globalThis.gc?.();
  async function growths(action: () => Promise<unknown>, times: number): Promise<number[]> {
    const all: number[] = [];
    while (all.length < times) all.push(await growthDuring(action));
    return all;
  }
  const overhead = Math.max(0, median(await growths(idle, 15)));
  return Math.max(0, withoutNoise(await growths(work, rounds)) - overhead);
}

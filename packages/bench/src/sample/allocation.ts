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

/**
 * The bytes that `work` allocates on the heap and in buffers: what memory grew by, plus what each
 * collection freed meanwhile. `idle` does all that `work` does but the operations. V8 now and then
 * allocates for itself, as when it compiles, so this gives the median of several `rounds`.
 */
export async function allocatedBy(
  work: () => Promise<unknown>,
  idle: () => Promise<unknown>,
  rounds: number,
): Promise<number> {
  // Buffers that a background thread frees between two collections would go uncounted.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  globalThis.gc?.();
  async function typical(action: () => Promise<unknown>, times: number): Promise<number> {
    const growths: number[] = [];
    while (growths.length < times) growths.push(await growthDuring(action));
    return Math.max(0, median(growths));
  }
  const overhead = await typical(idle, 15);
  return Math.max(0, (await typical(work, rounds)) - overhead);
}

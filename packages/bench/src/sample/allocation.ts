import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';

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
 * collection freed meanwhile. `idle` does all that `work` does but the operations.
 */
export async function allocatedBy(
  work: () => Promise<unknown>,
  idle: () => Promise<unknown>,
): Promise<number> {
  // Buffers that a background thread frees between two collections would go uncounted.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  globalThis.gc?.();
  await growthDuring(idle);
  const overhead = Math.max(0, await growthDuring(idle));
  return Math.max(0, (await growthDuring(work)) - overhead);
}

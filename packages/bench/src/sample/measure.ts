import { now } from '@kit/core';
import { allocatedBy } from './allocation.js';
import type { Sample } from './protocol.js';

type Operation = () => unknown;

/** Over this many calls, what V8 allocates for itself no longer shows. */
const LARGE_BATCH = 10_000;
const ROUNDS = 5;

/** Each result is stored here, so that the compiler cannot drop the work that made it. */
const sink: { last?: unknown } = {};

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && typeof (value as { then?: unknown })?.then === 'function';
}

/** Makes up to `count` calls, and stops after one that gives a promise. Gives how many it made. */
function callUntilAsync(operation: Operation, count: number): number {
  for (let made = 1; made <= count; made++) {
    if (isThenable((sink.last = operation()))) return made;
  }
  return count;
}

/** Makes `count` calls, `parallel` at a time. */
async function callMany(operation: Operation, count: number, parallel: number): Promise<void> {
  let left = count;
  async function caller(): Promise<void> {
    try {
      while (left > 0) {
        left -= callUntilAsync(operation, left);
        if (isThenable(sink.last)) await sink.last;
        else if (parallel > 1) throw notAsync();
      }
    } catch (error) {
      left = 0;
      throw error;
    }
  }
  // All callers end before teardown starts, even when one has thrown.
  const outcomes = await Promise.allSettled(Array.from({ length: parallel }, caller));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

function notAsync(): Error {
  return new Error(
    'Parallel callers need an operation that returns a promise, and this one did not. ' +
      'Return the promise, or remove "parallel".',
  );
}

/**
 * Warms up for half of `time`, measures for `time` milliseconds, then counts memory apart. The
 * clock is read around batches, because reading it costs more than a small operation does.
 */
export async function measure(
  operation: Operation,
  parallel: number,
  time: number,
): Promise<Sample> {
  let batch = parallel;
  async function runFor(ms: number): Promise<{ iterations: number; elapsed: number }> {
    let [iterations, elapsed] = [0, 0];
    do {
      const start = now();
      await callMany(operation, batch, parallel);
      const took = now() - start;
      iterations += batch;
      elapsed += took;
      const wanted = Math.min(batch * 4, (batch * time) / 5 / took, 2 ** 29);
      batch = Math.max(1, Math.round(wanted / parallel)) * parallel;
    } while (elapsed < ms);
    return { iterations, elapsed };
  }

  await runFor(time / 2);
  const { iterations, elapsed } = await runFor(time);
  const bytes = await allocatedBy(
    () => callMany(operation, batch, parallel),
    () => callMany(operation, 0, parallel),
    batch >= LARGE_BATCH ? 1 : ROUNDS,
  );
  return {
    iterations,
    nanoseconds: (elapsed * 1e6) / iterations,
    bytes: Math.round(bytes / batch),
  };
}

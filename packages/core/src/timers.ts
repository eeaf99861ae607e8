// Fake timers replace the globals. These bindings stay real.
import { performance } from 'node:perf_hooks';
import { clearTimeout, setTimeout } from 'node:timers';

/** Monotonic milliseconds. */
export const now: () => number = performance.now.bind(performance);

/** Calls `action` after `ms` of real time. Gives the function that cancels it. */
export function startTimer(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => startTimer(ms, resolve));
}

/** Settles as `work` does, or rejects with `late()` once `ms` have passed. */
export function within<T>(ms: number, work: PromiseLike<T>, late: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = startTimer(ms, () => reject(late()));
    Promise.resolve(work).finally(cancel).then(resolve, reject);
  });
}

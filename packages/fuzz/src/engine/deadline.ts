import { performance } from 'node:perf_hooks';
import { attemptOf, now, type TestScope } from '@kit/core';

const deadlines = new WeakMap<object, { attempt: string; at: number }>();

function estimate(t: TestScope): number {
  const { timeout, result } = t.task;
  if (!(timeout > 0 && timeout < Infinity)) return Infinity;
  const usable = timeout - Math.min(timeout / 4, Math.max(500, timeout / 10));
  // vitest tells when the first attempt began, with its hooks, but not when its timer started.
  if (attemptOf(t) !== '0/0') return now() + usable * 0.75;
  const start = Math.min(now(), (result?.startTime ?? Infinity) - performance.timeOrigin);
  return Math.max(start + usable, now() + timeout / 4);
}

/** The time on `now()`'s clock by which to stop, so as to report before vitest ends the test. */
export function deadlineOf(t: TestScope): number {
  const attempt = attemptOf(t);
  if (deadlines.get(t)?.attempt !== attempt) deadlines.set(t, { attempt, at: estimate(t) });
  return deadlines.get(t)!.at;
}

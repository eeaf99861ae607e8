import type { Ramp, Shape } from '../plan/shape.js';

/** The k-th start is due when the area under the rate reaches k. */
function* dueIn(ramps: readonly Ramp[], start: number): Generator<number> {
  let [next, area] = [0, 0];
  for (const { duration, from, to } of ramps) {
    const own = ((from + to) / 2) * (duration / 1000);
    const slope = (to - from) / (duration / 1000);
    // The margin keeps rounding from adding a start at the very end.
    for (; next < (area + own) * (1 - 1e-12); next++) {
      const k = next - area;
      const root = Math.sqrt(Math.max(0, from * from + 2 * slope * k));
      yield k <= 0 ? start : start + (2000 * k) / (from + root);
    }
    area += own;
    start += duration;
  }
}

/** When each start is due, in milliseconds. Those of the warm-up are below 0. */
export function* dueTimes({ warmUp, ramps }: Shape): Generator<number> {
  yield* dueIn([warmUp], -warmUp.duration);
  yield* dueIn(ramps, 0);
}

/** How many users there are at a time. */
export function usersAt({ warmUp, ramps }: Shape, time: number): number {
  if (time < 0) return warmUp.to;
  for (const { duration, from, to } of ramps) {
    if (time < duration) return Math.ceil(from + ((to - from) * time) / duration);
    time -= duration;
  }
  return 0;
}

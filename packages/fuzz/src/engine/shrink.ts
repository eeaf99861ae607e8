import { now, sleep } from '@kit/core';
import { inputOf, type Candidate } from '../values/candidate.js';
import type { CaseRunner } from './case-runner.js';
import type { Failure } from './case-scope.js';
import { CannotRun } from './target.js';

export interface Counterexample<Input> {
  candidate: Candidate<Input>;
  failure: Failure;
  steps: number;
  /** Why it may not be the smallest. */
  stoppedBy?: string;
}

/** Moves to the first smaller input that fails, until none does or the time is up. */
export async function shrink<Input>(
  runner: CaseRunner<Input>,
  first: Counterexample<Input>,
  until: number,
  slowest: number,
): Promise<Counterexample<Input>> {
  let best = first;
  let yielded = now();
  search: for (;;) {
    for (const candidate of best.candidate.smaller()) {
      const start = now();
      // A case that blocks the thread cannot be stopped, so it must not start too late.
      if (start + 1.5 * slowest >= until) return { ...best, stoppedBy: 'time ran out' };
      if (start - yielded > 100) yielded = await sleep(0).then(now);
      let outcome;
      try {
        outcome = await runner.run(inputOf(candidate));
      } catch (error) {
        if (error instanceof CannotRun) return { ...best, stoppedBy: error.message };
        throw error;
      }
      slowest = Math.max(slowest, now() - start);
      if (typeof outcome === 'string') continue;
      if (outcome.isHang) return { ...best, stoppedBy: 'time ran out' };
      best = { candidate, failure: outcome, steps: best.steps + 1 };
      continue search;
    }
    return best;
  }
}

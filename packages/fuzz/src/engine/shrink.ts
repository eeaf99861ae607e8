import { now, sleep } from '@kit/core';
import { inputOf, type Candidate } from '../values/candidate.js';
import type { CaseRunner } from './case-runner.js';
import type { Failure } from './case-scope.js';
import { signatureOf } from './signature.js';
import { CannotRun } from './target.js';

export interface Counterexample<Input> {
  candidate: Candidate<Input>;
  failure: Failure;
  steps: number;
  /** Why it may not be the smallest. */
  stoppedBy?: string;
}

const MOST_FAILURES = 4;

/** Shrinks a failure without letting it turn into another. Those that it meets are shrunk after it. */
export class Shrinker<Input> {
  readonly #met = new Map<string, Counterexample<Input>>();
  #yielded = now();

  constructor(
    private readonly runner: CaseRunner<Input>,
    private readonly until: number,
    private slowest: number,
  ) {}

  /** The failure that was found comes first. */
  async shrink(
    first: Counterexample<Input>,
  ): Promise<[Counterexample<Input>, ...Counterexample<Input>[]]> {
    const all: Counterexample<Input>[] = [];
    this.#met.set(signatureOf(first.failure, first.candidate.value), first);
    for (const [signature, found] of this.#met) all.push(await this.#smallest(found, signature));
    return [all[0]!, ...all.slice(1)];
  }

  /** Moves to the first smaller input that fails alike, until none does or the time is up. */
  async #smallest(first: Counterexample<Input>, signature: string): Promise<Counterexample<Input>> {
    let best = first;
    search: for (;;) {
      for (const candidate of best.candidate.smaller()) {
        const start = now();
        // A case that blocks the thread may be past stopping, so it must not start too late.
        if (start + 1.5 * this.slowest >= this.until) return { ...best, stoppedBy: 'time ran out' };
        if (start - this.#yielded > 100) this.#yielded = await sleep(0).then(now);
        let failure;
        try {
          failure = await this.runner.run(inputOf(candidate));
        } catch (error) {
          if (error instanceof CannotRun) return { ...best, stoppedBy: error.message };
          throw error;
        }
        this.slowest = Math.max(this.slowest, now() - start);
        if (typeof failure === 'string') continue;
        if (failure.isHang) return { ...best, stoppedBy: 'time ran out' };
        const own = signatureOf(failure, candidate.value);
        if (own === signature) {
          best = { candidate, failure, steps: best.steps + 1 };
          continue search;
        }
        if (!this.#met.has(own) && this.#met.size < MOST_FAILURES)
          this.#met.set(own, { candidate, failure, steps: 0 });
      }
      return best;
    }
  }
}

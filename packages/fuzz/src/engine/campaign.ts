import { messageOf, now, sleep, type TestScope } from '@kit/core';
import type { Corpus } from '../corpus/corpus.js';
import { canStore, Unstorable } from '../corpus/encode.js';
import type { Guide } from '../guide/guide.js';
import { inputOf, type Candidate } from '../values/candidate.js';
import { copy } from '../values/copy.js';
import { moveOn, seeded } from '../values/random.js';
import { clip, counted } from '../values/wording.js';
import { CaseRunner } from './case-runner.js';
import type { Failure } from './case-scope.js';
import { showProgress } from './progress.js';
import { describeFailure, failureError } from './report.js';
import { Shrinker } from './shrink.js';
import { Finding, type Target } from './target.js';

export interface Pass {
  seed: number;
  /** The variables that repeat it. */
  repeat: string;
  /** The index of its first case. */
  from: number;
  cases: number;
  time: number;
}

/** The share of the time left in which new cases start. The rest is for the last, and shrinking. */
const GENERATING = 0.7;
export const LONGEST_SHRINKING = 60_000;
/** For a case in a test whose timeout was lifted. */
const LONGEST_CASE = 30_000;
const SKIPS_FOR_EACH_CASE = 100;
const LONGEST_UNSHRUNK = 500;

/** Runs the cases of one call, until a deadline. Each method throws at the first failure. */
export class Campaign<Input> {
  /** How many cases came to a verdict. */
  ran = 0;
  readonly #runner: CaseRunner<Input>;
  #slowest = 0;

  constructor(
    private readonly t: TestScope,
    private readonly target: Target<Input>,
    private readonly corpus: Corpus,
    private readonly deadline: number,
    private readonly isExploring: boolean,
  ) {
    this.#runner = new CaseRunner(t.task, (input, scope) => target.check(input, scope));
  }

  close(): void {
    this.#runner.stop();
  }

  /** Runs the examples and the saved failures: all of them, or the test fails. */
  async replay(): Promise<void> {
    const { target } = this;
    const known = [
      ...target.examples.map((value, index) => ({ value, what: `Example ${index + 1} fails.` })),
      ...this.corpus.read(target.accept?.bind(target)).map(({ value, path }) => ({
        value: value as Input,
        what: `The saved failure ${path} still fails.`,
      })),
    ];
    for (const [done, { value, what }] of known.entries()) {
      const start = now();
      if (start + this.#slowest >= this.deadline) {
        throw new Error(
          `Time ran out after ${done} of ${known.length} examples and saved failures. Raise the test's timeout.`,
        );
      }
      this.#allowFrom(start);
      const isSaved = done >= target.examples.length;
      const outcome = await (isSaved
        ? this.#runner.runStoppably(copy(value))
        : this.#runner.run(copy(value), true));
      if (typeof outcome !== 'string')
        throw failureError(what, () => target.show(value), outcome, []);
      if (outcome === 'passed') this.ran++;
      this.#slowest = Math.max(this.#slowest, now() - start);
    }
  }

  /** Runs an example again, after other cases. */
  async rerun(value: Input): Promise<void> {
    this.#allowFrom(now());
    const outcome = await this.#runner.run(copy(value), true);
    if (typeof outcome === 'string') return;
    throw failureError(
      'An example that passed at first now fails.',
      () => this.target.show(value),
      outcome,
      [],
    );
  }

  /** Gives how many cases passed. A guide makes every second one. */
  async generate(pass: Pass, guide?: Guide<Input>): Promise<number> {
    const random = await seeded(pass.seed);
    const began = now();
    const until = began + Math.min(pass.time, (this.deadline - began) * GENERATING);
    const interval = Math.min(5000, pass.time / 3);
    let [passed, skipped, time, yielded, reported] = [0, 0, began, began, began];
    let index = pass.from;
    const progress = (): void =>
      showProgress(this.t, { cases: passed, elapsed: now() - began, seed: pass.seed }, guide);

    while (passed < pass.cases && time < until && time + 1.5 * this.#slowest < this.deadline) {
      const isGuided = guide !== undefined && (passed + skipped) % 2 === 1;
      if (!isGuided) moveOn(random);
      const candidate = isGuided ? guide.next() : this.target.generate(random, index++);
      this.#allowFrom(time);
      const running = this.#runner.run(inputOf(candidate));
      const outcome = running instanceof Promise ? await running : running;
      const start = time;
      time = now();
      this.#slowest = Math.max(this.#slowest, time - start);

      if (outcome === 'passed') passed++;
      else if (outcome !== 'skipped') throw await this.#found(candidate, outcome, pass, passed + 1);
      else if (++skipped > SKIPS_FOR_EACH_CASE * Math.max(passed, this.target.runs, 100)) {
        throw new Error(
          `fc.pre() skipped ${counted(skipped, 'case')} and let ${passed} run. Generate inputs that meet its condition.`,
        );
      }
      if (isGuided) guide.learn();
      if (time - yielded < 100) continue;
      if (time - reported >= interval && time < until) {
        reported = time;
        progress();
      }
      // Lets timers fire, and the runner print.
      await sleep(0);
      time = yielded = now();
    }
    if (pass.time < Infinity) progress();
    if (passed === 0 && skipped > 0) {
      throw new Error('fc.pre() skipped every case. Generate inputs that meet its condition.');
    }
    this.ran += passed;
    return passed;
  }

  /** Repeats cases that have passed, so that no input is blamed for a set-up that is gone. */
  async checkStillWorks(seed: number): Promise<void> {
    const random = await seeded(seed);
    for (let index = 0; index < Math.min(this.target.runs, 10); index++) {
      moveOn(random);
      this.#allowFrom(now());
      const outcome = await this.#runner.run(inputOf(this.target.generate(random, index)));
      if (typeof outcome === 'string') continue;
      throw new Error(
        'This test has a timeout of its own, so it is explored after its afterEach hooks and ' +
          'fixtures have ended, and without those it fails. Move the timeout into the config.',
        { cause: outcome.error },
      );
    }
  }

  #allowFrom(start: number): void {
    const own = this.isExploring ? start + Math.max(LONGEST_CASE, 10 * this.#slowest) : Infinity;
    this.#runner.limit = Math.min(this.deadline, own);
  }

  async #found(
    candidate: Candidate<Input>,
    failure: Failure,
    pass: Pass,
    cases: number,
  ): Promise<Error> {
    const until = Math.min(this.deadline, now() + LONGEST_SHRINKING);
    this.#runner.limit = Math.max(this.#runner.limit, until);
    const first = { candidate, failure, steps: 0 };
    const [best, ...others] = failure.isHang
      ? [{ ...first, stoppedBy: 'the case hangs, or needs a longer test timeout' }]
      : await new Shrinker(this.#runner, until, this.#slowest).shrink(first);
    const { value } = best.candidate;
    const notes = [this.#save(value), `To repeat this run, set ${pass.repeat}.`];

    if (best.stoppedBy !== undefined) {
      notes.unshift(`A smaller input may fail too. Shrinking stopped: ${best.stoppedBy}`);
    } else if (canStore(value) && now() + 2 * this.#slowest < until) {
      // Once more, so that helpers show their evidence for this input alone.
      const again = await (async () => this.#runner.run(copy(value), true))().catch(
        () => undefined,
      );
      if (again === 'passed') {
        notes.unshift('It passed on a second try: it depends on chance, time or earlier cases.');
      }
    }
    if (best.steps > 0 && !(failure.error instanceof Finding)) {
      const found = clip(this.target.show(candidate.value), LONGEST_UNSHRUNK);
      notes.push(`\nBefore shrinking, which may have led to another bug:\n${found}`);
    }
    for (const other of others) {
      const input = other.candidate.value;
      const what = describeFailure(() => this.target.show(input), other.failure);
      notes.push(
        `\nWhile shrinking, it met a different failure.\n\n${what}\n\n${this.#save(input)}`,
      );
    }
    const headline = `${this.target.caller}() found a failure in case ${cases.toLocaleString('en-US')}, and shrank it in ${counted(best.steps, 'step')}.`;
    return failureError(headline, () => this.target.show(value), best.failure, notes);
  }

  #save(value: Input): string {
    try {
      return `Saved as ${this.corpus.save(value)}. Commit it: every run now tries it first.`;
    } catch (error) {
      const what = error instanceof Unstorable ? 'cannot be stored' : 'could not be saved';
      return `This input ${what}, so only the seed brings it back: ${messageOf(error)}`;
    }
  }
}

import { inspect } from 'node:util';
import { now, sleep, startTimer, type TestScope } from '@kit/core';
import { PreconditionFailure } from 'fast-check';
import { currentTrace } from '../trace/trace.js';
import { CaseScope, type Failure } from './case-scope.js';
import { stoppably } from './stoppably.js';
import { CannotRun } from './target.js';

export type Outcome = Failure | 'passed' | 'skipped';

const CLEAN_UP_AFTER_HANG = 200;

function failureOf(result: unknown): Failure | undefined {
  if (result || result === undefined) return undefined;
  return { error: new Error(`The property gave ${inspect(result)}.`) };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}

function isSkip(failure: Failure | undefined): boolean {
  return failure !== undefined && PreconditionFailure.isFailure(failure.error);
}

function outcomeOf(failure: Failure | undefined): Outcome {
  if (failure === undefined) return 'passed';
  const { error } = failure;
  const isTestSkipped = (error as { code?: unknown } | undefined)?.code === 'VITEST_PENDING';
  if (error instanceof CannotRun || isTestSkipped) throw error;
  return isSkip(failure) ? 'skipped' : failure;
}

/** Runs one case at a time, each in its own scope, and gives up on one that hangs. */
export class CaseRunner<Input> {
  /** When the case that runs next must have ended. It only ever moves later. */
  limit = Infinity;
  readonly #trace = currentTrace();
  #giveUp: (() => void) | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(
    private readonly task: TestScope['task'],
    private readonly check: (input: Input, t: TestScope) => unknown,
  ) {}

  /** Makes no promise for a case that makes none: that would cost more than most cases do. */
  run(input: Input, isReported = false, check = this.check): Outcome | Promise<Outcome> {
    const scope = new CaseScope(this.task);
    let trace = this.#trace;
    trace?.begin(this.limit);
    const end = (given?: Failure): ReturnType<CaseScope['end']> => {
      // The code may have caught the error that stopped it. A case that was given up on ends twice.
      const stop = trace?.end();
      trace = undefined;
      const failure = stop === undefined ? given : { error: stop, isHang: true };
      return scope.end(failure, isReported && !isSkip(failure));
    };
    let ended: ReturnType<typeof end>;
    try {
      const result = check(input, scope);
      ended = isThenable(result)
        ? Promise.resolve(result).then(
            (value) => end(failureOf(value)),
            (error: unknown) => end({ error }),
          )
        : end(failureOf(result));
    } catch (error) {
      ended = end({ error });
    }
    return ended instanceof Promise ? this.#watch(ended, end) : outcomeOf(ended);
  }

  /**
   * For a saved failure, which may be an endless loop: nothing is instrumented in an ordinary run,
   * so V8 is asked to stop it. That takes a thread, and is too slow for every case.
   */
  runStoppably(input: Input): Outcome | Promise<Outcome> {
    const timeout = Math.ceil(this.limit - now());
    if (this.#trace !== undefined || !(timeout > 0 && timeout < 2 ** 31))
      return this.run(input, true);
    return this.run(input, true, (...args) => stoppably(() => this.check(...args), timeout));
  }

  stop(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }

  async #watch(
    ended: Promise<Failure | undefined>,
    end: (hang: Failure) => unknown,
  ): Promise<Outcome> {
    const failure = await new Promise<Failure | undefined | 'late'>((resolve) => {
      this.#giveUp = () => resolve('late');
      if (this.#cancelTimer === undefined) this.#arm();
      void ended.then(resolve);
    });
    if (failure !== 'late') return outcomeOf(failure);
    const hang = { error: new Error('It did not finish in time.'), isHang: true };
    await Promise.race([end(hang), sleep(CLEAN_UP_AFTER_HANG)]);
    return hang;
  }

  /** One timer serves many cases. */
  #arm(): void {
    this.#cancelTimer = startTimer(Math.min(Math.max(0, this.limit - now()), 60_000), () => {
      this.#cancelTimer = undefined;
      if (now() < this.limit) this.#arm();
      else this.#giveUp?.();
    });
  }
}

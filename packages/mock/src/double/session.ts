import { testName, type TestScope } from '@kit/core';
import { slot } from '@kit/core/value';
import { unanswered, unmet } from '../failures/messages.js';
import type { Rule } from '../rules/rule.js';

/** A retry loop can repeat a bad call for as long as the test runs. */
const MAX_FAILURES = 10;

const sessions = slot<Session>();

/** What the mocks of one attempt at one test have to answer for when it ends. */
export class Session {
  ended: boolean;
  readonly #rules: Rule[] = [];
  readonly #failures: Error[] = [];

  static of(t: TestScope): Session {
    const running = sessions.get(t);
    // A retry comes with the same context.
    if (running !== undefined && !running.ended) return running;
    const session = new Session(t);
    sessions.set(t, session);
    return session;
  }

  private constructor(readonly t: TestScope) {
    // A duration is set once the test's last hook has run. Nothing would verify these mocks.
    this.ended = t.task.result?.duration !== undefined;
    t.onTestFinished(() => this.#verify());
  }

  get testName(): string {
    return testName(this.t);
  }

  add(caller: string, rule: Rule): void {
    if (this.ended) {
      throw new TypeError(
        `${caller}() was given a mock whose test has ended. Make a new mock in each test.`,
      );
    }
    this.#rules.push(rule);
  }

  /** Keeps an error that is about to be thrown at code that may catch it. */
  remember(error: Error): Error {
    if (this.#failures.length >= MAX_FAILURES) return error;
    if (this.#failures.some(({ message }) => message === error.message)) return error;
    this.#failures.push(error);
    // With no test left to fail, an unhandled rejection is what makes the runner fail the run.
    if (this.ended) void Promise.reject(error);
    return error;
  }

  #verify(): void {
    this.ended = true;
    const failures = this.#failures.splice(0).filter((error) => !this.#isReported(error));
    for (const rule of this.#rules) {
      if (rule.isExpectation ? !rule.isMet : !rule.hasAnswer) {
        failures.push(rule.isExpectation ? unmet(rule) : unanswered(rule));
      }
    }
    if (failures.length > 1) {
      throw new AggregateError(failures, failures.map(({ message }) => message).join('\n\n'));
    }
    if (failures[0] !== undefined) throw failures[0];
  }

  /** `errors` also holds those of earlier attempts, so it counts only if this one has failed. */
  #isReported({ message }: Error): boolean {
    const { result } = this.t.task;
    return result?.state === 'fail' && (result.errors ?? []).some((e) => e.message === message);
  }
}

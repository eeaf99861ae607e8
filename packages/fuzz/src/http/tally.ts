import { inspect } from 'node:util';
import { maskSecrets } from '@kit/core';
import { clip } from '../values/wording.js';

interface Answer {
  status: number;
  body: string;
}

/** With redirects, the statuses that turn a request away whatever it holds. */
const GATES = [401, 403, 404, 405, 407, 410, 415, 429];
/** A strict route refuses nearly every change, and that is its handler at work. */
const LEAST_SUCCEEDING = 0.01;
const MOST_THROTTLED = 0.05;

const showAnswer = ({ status, body }: Answer): string =>
  body.trim() === '' ? `${status}` : `${status} (${clip(maskSecrets(body.trim()), 300)})`;

/** Counts the answers, and knows whether they prove anything. The examples' answers come first. */
export class Tally {
  readonly statuses: Record<number, number> = {};
  readonly #expected: readonly number[] | undefined;
  readonly #examples: Answer[] = [];
  #changed = 0;
  #succeeded = 0;
  #lastSuccess = 0;
  #control: Answer | 'awaited' | undefined;

  constructor(
    private readonly exampleCount: number,
    status: number | readonly number[] | undefined,
  ) {
    const expected = (this.#expected = status === undefined ? undefined : [status].flat());
    if (
      expected?.length === 0 ||
      expected?.some((each) => !Number.isInteger(each) || each < 200 || each > 499)
    ) {
      throw new RangeError(
        `fuzzHttp() takes a status from 200 to 499, or a list of them, as status, but got ${inspect(status)}.`,
      );
    }
  }

  add(answer: Answer): void {
    if (this.#control === 'awaited') {
      this.#control = answer;
      return;
    }
    this.statuses[answer.status] = (this.statuses[answer.status] ?? 0) + 1;
    if (this.#examples.length < this.exampleCount) this.#examples.push(answer);
    else {
      this.#changed++;
      if (!this.#isSuccess(answer)) return;
      this.#succeeded++;
      this.#lastSuccess = this.#changed;
    }
  }

  toString(): string {
    return Object.entries(this.statuses)
      .map(([status, count]) => `${status} ×${count}`)
      .join(', ');
  }

  checkReached(route: string): void {
    const failed = this.#examples.findIndex((answer) => !this.#isSuccess(answer));
    if (failed >= 0) {
      throw this.#untested(
        `${route} answered example ${failed + 1} with ${showAnswer(this.#examples[failed]!)}, not ${this.#expected?.join(' or ') ?? '2xx'}`,
        'Check the example, the path, the headers, and the data that the route needs. If that answer is right, name it in { status }.',
      );
    }
    this.checkUnthrottled(route);
    if (this.#succeeded >= this.#changed * LEAST_SUCCEEDING) return;
    throw this.#untested(
      `Only ${this.#succeeded} of ${this.#changed} changed requests to ${route} got as far as an example`,
      'If a request uses something up, pass a function that sets the service up for each. If the handler itself refuses every change, add its answer to { status }.',
    );
  }

  checkUnthrottled(route: string): void {
    const throttled = this.#expected?.includes(429) ? 0 : (this.statuses[429] ?? 0);
    if (throttled <= this.#changed * MOST_THROTTLED) return;
    throw this.#untested(
      `A rate limit turned away ${throttled} requests to ${route}`,
      'Switch it off for this test.',
    );
  }

  /** The next answer is to the first example, sent again. It is not counted. */
  expectControl(): void {
    this.#control = 'awaited';
  }

  checkControl(route: string): void {
    const answer = this.#control;
    if (typeof answer !== 'object' || this.#isSuccess(answer)) return;
    const what = `${route} now answers its first example with ${showAnswer(answer)}`;
    const remedy = 'Pass a function that sets the service up before each request.';
    const isShut = this.#lastSuccess < this.#changed / 2;
    if (isShut || answer.status < 400 || GATES.includes(answer.status))
      throw this.#untested(what, remedy);
    // Such as 409 for an email that is taken: the handler is reached, but not all of it.
    console.warn(`Kit: ${what}, so many changed requests may have stopped there too. ${remedy}`);
  }

  #isSuccess({ status }: Answer): boolean {
    return this.#expected?.includes(status) ?? (status >= 200 && status < 300);
  }

  #untested(what: string, remedy: string): Error {
    return new Error(
      `${what}, so the handler was not tested. The statuses were ${this.toString()}. ${remedy}`,
    );
  }
}

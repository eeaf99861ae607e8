import { types } from 'node:util';
import { print } from '@kit/core/value';
import { runTestCode, watchInside } from '../double/assertions.js';
import { follow, isNativePromise, rejected, resolved } from '../double/promises.js';
import type { Answer, Count, Rule, Subject } from '../rules/rule.js';
import { checkMatchable } from './matchable.js';
import type { Trail } from './recorder.js';

function checkCount(caller: string, count: number): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new TypeError(`${caller}() needs a whole number, 0 or more, but got ${print(count)}.`);
}

/** What `when` and `expectCall` give. The types `Stub` and `Expectation` are its public face. */
export class Builder {
  readonly #rule: Rule;
  readonly #target: Trail;
  readonly #call: unknown;

  /** `call` is what the test gave, and `target` what that names. */
  constructor(rule: Rule, target: Trail, call: unknown) {
    this.#rule = rule;
    this.#target = target;
    this.#call = call;
  }

  static ruleOf(value: unknown): Rule | undefined {
    return value instanceof Builder ? value.#rule : undefined;
  }

  returns(value: unknown): this {
    // A rejected promise that waits here for its call is not unhandled.
    if (types.isPromise(value)) (isNativePromise(value) ? follow(value) : value).catch(() => {});
    watchInside(this.#target.double.session, value);
    this.#add(() => value);
    if (this.#rule.answers.length === 1) this.#rule.constant = { value };
    return this;
  }

  resolves(value: unknown): this {
    watchInside(this.#target.double.session, value);
    return this.#add(() => resolved(isNativePromise(value) ? follow(value) : value));
  }

  throws(error: unknown): this {
    return this.#add(() => {
      throw error;
    });
  }

  rejects(error: unknown): this {
    return this.#add(() => rejected(error));
  }

  answers(answer: unknown): this {
    if (typeof answer !== 'function') {
      throw new TypeError(
        `answers() needs a function, but got ${print(answer)}. For a value, write returns() or resolves().`,
      );
    }
    const { session } = this.#target.double;
    return this.#add(({ self, args }) =>
      runTestCode(session, answer, () => Reflect.apply(answer, self, args)),
    );
  }

  passesThrough(): this {
    const { session } = this.#target.double;
    const nothingBehind = ({ name }: Subject): TypeError =>
      new TypeError(
        `passesThrough() found nothing behind ${name}. Use spy(t, real), or give the mock a drop-in.`,
      );
    // What lies behind a chain, or behind a real getter, shows only when the call comes.
    const [known] = this.#rule.subjects;
    const isSpy = this.#target.double.family.sort === 'spy';
    if (known !== undefined && !isSpy && !known.canPassOn()) throw nothingBehind(known);
    return this.#add((invocation, subject) => {
      if (subject.canPassOn()) return subject.passOn(invocation);
      throw session.remember(nothingBehind(subject));
    });
  }

  times(count: number): this {
    return this.#limit({ min: checkCount('times', count), max: count, isCeiling: count === 0 });
  }

  atLeast(count: number): this {
    const { max = Infinity, isCeiling = false } = this.#bound('atMost');
    return this.#limit({ min: checkCount('atLeast', count), max, isCeiling }, max !== Infinity);
  }

  atMost(count: number): this {
    const { min = 0 } = this.#bound('atLeast');
    const completes = this.#rule.count?.max === Infinity;
    return this.#limit({ min, max: checkCount('atMost', count), isCeiling: true }, completes);
  }

  never(): this {
    return this.times(0);
  }

  /** The count so far, if it is the other half of a range. */
  #bound(half: 'atLeast' | 'atMost'): Partial<Count> {
    const { count } = this.#rule;
    const isHalf =
      half === 'atLeast' ? count?.max === Infinity : count?.isCeiling && count.min === 0;
    return isHalf ? count! : {};
  }

  #limit(count: Count, completesRange = false): this {
    const rule = this.#rule;
    if (rule.count !== undefined && !completesRange) {
      throw new TypeError(
        `${rule.text} has a count already, and a count covers all of its answers. ` +
          'Write one expectCall() for each count.',
      );
    }
    if (count.min > count.max) {
      throw new TypeError(
        `${rule.text} cannot be called at least ${count.min} and at most ${count.max} times.`,
      );
    }
    rule.count = count;
    rule.isExpectation = true;
    if (count.isCeiling) checkMatchable(rule.text, this.#target, this.#call);
    return this.#checkReach();
  }

  #add(answer: Answer): this {
    this.#rule.answers.push(answer);
    this.#rule.constant = undefined;
    return this.#checkReach();
  }

  #checkReach(): this {
    const { answers, max } = this.#rule;
    if (answers.length <= Math.max(1, max)) return this;
    throw new TypeError(
      `${this.#rule.text} has ${answers.length} answers, but its count stops at ${max}. ` +
        'A count covers all of the answers: raise it, or write one expectCall() for each count.',
    );
  }
}

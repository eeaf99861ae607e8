import { print } from './failures/print.js';
import type { Like } from './types.js';
import { matches } from './values/compare.js';
import { isObject } from './values/kind.js';
import { Matcher } from './values/matcher.js';
import { snapshot } from './values/snapshot.js';

const ANY = new Matcher(
  () => 'arg.any()',
  () => true,
);

/** Matchers, for an argument or any part of one. vitest's `expect.any(String)` and its kin work too. */
export const arg = {
  /** Matches anything, `undefined` too. Name a type to pick an overload: `arg.any<string>()`. */
  any<T>(): T {
    return ANY as T;
  },

  /**
   * Matches an object that has these fields, at any depth. Arrays must have the same length.
   *
   * @example
   * arg.like({ address: { city: 'Oslo' } })
   */
  like<T>(fields: NoInfer<Like<T>>): T {
    if (!isObject(fields)) {
      throw new TypeError(
        `arg.like() needs an object of fields, but got ${print(fields)}. ` +
          'To match one value, write the value itself.',
      );
    }
    const wanted = snapshot(fields);
    const test = (value: unknown): boolean => matches(wanted, value, true);
    return new Matcher(() => `arg.like(${print(wanted)})`, test, wanted) as T;
  },

  /**
   * Matches a value that `predicate` accepts. A predicate that throws fails the test.
   *
   * @example
   * arg.where((id) => id > 100)
   */
  where<T>(predicate: (value: T) => boolean): T {
    if (typeof predicate !== 'function') {
      throw new TypeError(
        `arg.where() needs a function, but got ${print(predicate)}. Write arg.where((x) => x > 1).`,
      );
    }
    const test = (value: unknown): boolean => {
      const verdict: unknown = predicate(value as T);
      // A promise is truthy, so it would match everything.
      if (verdict instanceof Promise) {
        verdict.catch(() => {});
        throw new TypeError('arg.where() cannot wait for an async predicate. Remove the async.');
      }
      return Boolean(verdict);
    };
    return new Matcher(() => `arg.where(${String(predicate).replace(/\s+/g, ' ')})`, test) as T;
  },
};

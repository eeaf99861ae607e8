import { types } from 'node:util';
import { isObject, isPlain, print, snapshot } from '@kit/core/value';
import type { Like } from './types.js';
import { Matcher } from './values/matcher.js';

/** Not a construct signature, which a class with a private constructor lacks. */
type ClassOf<T> = { prototype: T; name: string };

/** Where a generic parameter gives the compiler nothing to infer from, a matcher must still fit. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type fits every parameter
type Unsaid = any;

const ANY = new Matcher(
  () => 'arg.any()',
  () => true,
);

/** Matchers, for an argument or any part of one. vitest's `expect.any(String)` and its kin work too. */
export const arg = {
  /** Matches anything, `undefined` too. Name a type to pick an overload: `arg.any<string>()`. */
  any<T = Unsaid>(): T {
    return ANY as T;
  },

  /**
   * Matches an object that has these fields, at any depth. Arrays must have the same length.
   *
   * @example
   * arg.like({ address: { city: 'Oslo' } })
   */
  like<T = Unsaid>(fields: NoInfer<Like<T>>): T {
    if (!isObject(fields)) {
      throw new TypeError(
        `arg.like() needs an object of fields, but got ${print(fields)}. ` +
          'To match one value, write the value itself.',
      );
    }
    return new Matcher(
      (shown) => `arg.like(${shown})`,
      () => true,
      snapshot(fields),
    ) as T;
  },

  /**
   * Matches an instance of a class or of its subclasses that has these fields, as `like` would.
   * It is for objects that Kit cannot compare whole, such as the commands of the AWS SDK.
   *
   * @example
   * arg.instance(GetObjectCommand, { input: { Key: 'a' } })
   */
  instance<T extends object>(type: ClassOf<T>, fields?: NoInfer<Like<T>>): T {
    const given: unknown = type;
    if (typeof given !== 'function' || !isObject(given.prototype)) {
      throw new TypeError(
        `arg.instance() needs a class, but got ${print(type)}. Write arg.instance(Money, { cents: 5 }).`,
      );
    }
    if (fields !== undefined && !isPlain(fields)) {
      throw new TypeError(
        `arg.instance() takes an object literal of fields, but got ${print(fields)}. ` +
          'Write arg.instance(Money, { cents: 5 }).',
      );
    }
    const describe = (shown: string): string =>
      `arg.instance(${type.name}${fields ? `, ${shown}` : ''})`;
    return new Matcher(describe, (value) => value instanceof given, snapshot(fields ?? {})) as T;
  },

  /**
   * Matches a value that `predicate` accepts. A predicate that throws fails the test.
   *
   * @example
   * arg.where((id) => id > 100)
   */
  where<T = Unsaid>(predicate: (value: T) => boolean): T {
    if (typeof predicate !== 'function') {
      throw new TypeError(
        `arg.where() needs a function, but got ${print(predicate)}. Write arg.where((x) => x > 1).`,
      );
    }
    const test = (value: unknown): boolean => {
      const verdict: unknown = predicate(value as T);
      // A promise is truthy, so it would match everything.
      if (types.isPromise(verdict)) {
        verdict.catch(() => {});
        throw new TypeError('arg.where() cannot wait for an async predicate. Remove the async.');
      }
      return Boolean(verdict);
    };
    return new Matcher(() => `arg.where(${String(predicate).replace(/\s+/g, ' ')})`, test) as T;
  },
};

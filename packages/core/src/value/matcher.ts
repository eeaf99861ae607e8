import { enumerableKeys } from './contents.js';
import { isObject, kindOf, type Fields } from './kind.js';

/** The protocol of `expect.any(String)` and its kin, in vitest and in Jest. */
export interface AsymmetricMatcher {
  asymmetricMatch(value: unknown, testers?: readonly Tester[]): boolean;
  toAsymmetricMatcher?(): string;
  toString(): string;
  sample?: unknown;
  inverse?: boolean;
  /** Kit's own matchers may have these: a test of the value, and fields that it must have too. */
  parts?: { test: (value: unknown) => boolean; fields: object };
}

/** Says whether two values are equal, or gives undefined to leave that to the usual rules. */
export type Tester = (
  this: { equals: (a: unknown, b: unknown) => boolean },
  expected: unknown,
  actual: unknown,
  testers: readonly Tester[],
) => boolean | undefined;

export function isMatcher(value: unknown): value is AsymmetricMatcher {
  return isObject(value) && kindOf(value) === 'matcher';
}

/**
 * Which of the runner's matchers that hold other values this is. Left to compare those itself, a
 * runner takes any two Sets, Maps or Headers for equal.
 */
export function containerOf(matcher: AsymmetricMatcher): 'object' | 'array' | 'items' | undefined {
  if (typeof matcher.inverse !== 'boolean') return undefined;
  const { name } = matcher.constructor;
  if (name === 'ObjectContaining' && isObject(matcher.sample)) return 'object';
  if (name === 'ArrayContaining' && Array.isArray(matcher.sample)) return 'array';
  return name === 'ArrayOf' ? 'items' : undefined;
}

/** Asks a runner's matcher, but leaves it to `equals` to compare the values that the matcher holds. */
export function accepts(
  matcher: AsymmetricMatcher,
  actual: unknown,
  equals: (expected: unknown, actual: unknown) => boolean,
): boolean {
  const { sample, inverse } = matcher;
  const items = Array.isArray(actual) ? (actual as unknown[]) : undefined;
  const has = (key: PropertyKey): boolean =>
    Boolean(actual) &&
    key in Object(actual) &&
    equals((sample as Fields)[key], (actual as Fields)[key]);
  const holds = (wanted: unknown): boolean => items?.some((item) => equals(wanted, item)) === true;
  switch (containerOf(matcher)) {
    case 'object':
      return enumerableKeys(sample as object).every(has) !== inverse;
    case 'array':
      return (sample as unknown[]).every(holds) !== inverse;
    case 'items':
      return (items?.every((item) => equals(sample, item)) === true) !== inverse;
    default:
      return matcher.asymmetricMatch(actual, [equals]);
  }
}

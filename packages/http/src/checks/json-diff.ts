import { inspect, types } from 'node:util';
import { formatPath, isRecord, type JsonPath } from './json-path.js';

/** A side that is undefined has nothing at this path. */
export interface Difference {
  path: JsonPath;
  expected: unknown;
  actual: unknown;
}

interface Matcher {
  asymmetricMatch(value: unknown): boolean;
}

const DEEPEST = 100;

export function isMatcher(value: unknown): value is Matcher {
  return typeof (value as Partial<Matcher> | null | undefined)?.asymmetricMatch === 'function';
}

/** A copy of `value` as JSON would carry it, matchers apart. Refuses what JSON would lose. */
export function toExpectation(value: unknown, path: JsonPath = []): unknown {
  if (path.length > DEEPEST) {
    throw new RangeError(
      `expectJson() got a value that is circular, or over ${DEEPEST} levels deep.`,
    );
  }
  if (isMatcher(value) || types.isRegExp(value)) return value;
  const { toJSON } = Object(value) as { toJSON?: unknown };
  const plain: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (plain === null || ['string', 'boolean'].includes(typeof plain) || Number.isFinite(plain)) {
    return plain;
  }
  if (Array.isArray(plain))
    return Array.from(plain, (item, i) => toExpectation(item, [...path, i]));
  if (isRecord(plain)) {
    return Object.fromEntries(
      Object.entries(plain).map(([key, item]) => [key, toExpectation(item, [...path, key])]),
    );
  }
  const remedy =
    plain === undefined
      ? 'To say that a key is absent, use { exact: true }.'
      : 'Give a JSON value, a regular expression or a matcher.';
  throw new TypeError(
    `expectJson() got ${inspect(plain, { depth: 0 })} at ${formatPath(path)}, which JSON cannot hold. ${remedy}`,
  );
}

function leafFits(expected: unknown, actual: unknown): boolean {
  if (actual === undefined) return false;
  if (isMatcher(expected)) return expected.asymmetricMatch(actual);
  // search() ignores the lastIndex that a global expression keeps.
  if (types.isRegExp(expected)) return typeof actual === 'string' && actual.search(expected) >= 0;
  return expected === actual;
}

const own = (object: Record<string, unknown>, key: string): unknown =>
  Object.hasOwn(object, key) ? object[key] : undefined;

export function* differences(
  expected: unknown,
  actual: unknown,
  exact: boolean,
  path: JsonPath = [],
): Generator<Difference> {
  if (Array.isArray(expected) && Array.isArray(actual)) {
    for (let i = 0; i < Math.max(expected.length, actual.length); i++) {
      yield* differences(expected[i], actual[i], exact, [...path, i]);
    }
  } else if (isRecord(expected) && !isMatcher(expected) && isRecord(actual)) {
    for (const key of new Set([...Object.keys(expected), ...(exact ? Object.keys(actual) : [])])) {
      yield* differences(own(expected, key), own(actual, key), exact, [...path, key]);
    }
  } else if (!leafFits(expected, actual)) yield { path, expected, actual };
}

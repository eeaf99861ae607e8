import { types } from 'node:util';
import {
  differences as valueDifferences,
  isMatcher,
  isObject,
  isPlain,
  kindOf,
  namedFields,
  print,
  type Difference,
} from '@kit/core/value';
import { formatPath, type JsonPath } from './json-path.js';

const DEEPEST = 100;
const REMEDY = 'Give a JSON value, a regular expression or a matcher.';

/** A copy of `value` as JSON would carry it, matchers apart. Refuses what JSON would lose. */
export function toExpectation(value: unknown, path: JsonPath = []): unknown {
  if (path.length > DEEPEST) {
    throw new RangeError(
      `expectJson() got a value that is circular, or over ${DEEPEST} levels deep.`,
    );
  }
  if (isMatcher(value) || types.isRegExp(value)) return value;
  const { toJSON } = Object(value) as { toJSON?: unknown };
  const isInvalidDate = types.isDate(value) && Number.isNaN(value.getTime());
  const plain: unknown =
    typeof toJSON === 'function' && !isInvalidDate ? toJSON.call(value) : value;
  if (plain === null || ['string', 'boolean'].includes(typeof plain) || Number.isFinite(plain)) {
    return plain;
  }
  const refuse = (problem?: string): never => {
    const remedy =
      plain === undefined ? 'To say that a key is absent, use { exact: true }.' : REMEDY;
    throw new TypeError(
      `expectJson() got ${print(plain, 0)} at ${formatPath(path)}, which JSON cannot hold` +
        `${problem ? `: it ${problem}` : ''}. ${remedy}`,
    );
  };
  const kind = isObject(plain) && kindOf(plain);
  if (kind !== 'array' && kind !== 'plain' && kind !== 'instance') return refuse();
  const fields = namedFields(plain as object, refuse);
  if (kind !== 'array') {
    return Object.fromEntries(
      fields.map(([key, item]) => [key, toExpectation(item, [...path, key])]),
    );
  }
  if (fields[0] !== undefined) refuse(`has the field "${fields[0][0]}" beside its items`);
  return Array.from(plain as unknown[], (item, i) => toExpectation(item, [...path, i]));
}

/** Where JSON's rules are not those of other values. */
function fits(expected: unknown, actual: unknown): boolean | undefined {
  if (actual === undefined) return false;
  // search() ignores the lastIndex that a global expression keeps.
  if (types.isRegExp(expected)) return typeof actual === 'string' && actual.search(expected) >= 0;
  if (typeof expected === 'number') return expected === actual;
  return isPlain(expected) && !isPlain(actual) ? false : undefined;
}

/** A side that is undefined has nothing at that path. */
export function differences(expected: unknown, actual: unknown, exact: boolean): Difference[] {
  return valueDifferences(expected, actual, { partial: !exact, testers: [fits] });
}

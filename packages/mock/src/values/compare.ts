import { enumerableKeys, isObject, kindOf, type Fields, type Kind } from './kind.js';
import { Matcher, type AsymmetricMatcher } from './matcher.js';
import { originalOf } from './originals.js';
import { bytesOf, MAX_DEPTH } from './snapshot.js';

export interface Difference {
  /** The argument's index, then the keys that lead to the field. */
  path: PropertyKey[];
  expected: unknown;
  actual: unknown;
}

/** Few values are this deep, so most comparisons never pay for tracking cycles. */
const TRACK_FROM = 4;

const webValueText = (value: object): string =>
  value instanceof URL ? value.href : JSON.stringify([...(value as Headers)]);

/** An object literal stands for an instance with its fields. An instance asks for its own class. */
function sameSort(kind: Kind, expected: object, actual: object): boolean {
  const actualKind = kindOf(actual);
  if (kind === 'plain') return actualKind === 'plain' || actualKind === 'instance';
  if (kind !== actualKind) return false;
  if (kind === 'instance')
    return Reflect.getPrototypeOf(expected) === Reflect.getPrototypeOf(actual);
  // By name, as a built-in class differs between realms, and fake timers replace Date.
  return (
    kind === 'array' || kind === 'date' || expected.constructor.name === actual.constructor.name
  );
}

function keysToCompare(kind: Kind, expected: object, actual: object): PropertyKey[] {
  const keysOf = kind === 'instance' ? Reflect.ownKeys : enumerableKeys;
  const keys: PropertyKey[] = keysOf(expected);
  const actualKeys = keysOf(actual);
  for (let i = 0; i < actualKeys.length; i++) {
    const key = actualKeys[i]!;
    if (key !== keys[i] && !Object.hasOwn(expected, key)) keys.push(key);
  }
  return kind === 'error' ? [...new Set([...keys, 'name', 'message', 'cause', 'errors'])] : keys;
}

/** One walk decides a match and lists the differences, so a failure never contradicts a verdict. */
class Comparison {
  readonly #path: PropertyKey[] = [];
  #pairs: Map<object, Set<object>> | undefined;

  constructor(
    private readonly found?: Difference[],
    private readonly outer?: Comparison,
    private readonly outerDepth = 0,
  ) {}

  at(key: PropertyKey, expected: unknown, actual: unknown, partial: boolean): boolean {
    if (Object.is(expected, actual)) return true;
    this.#path.push(key);
    const before = this.found?.length;
    const same = isObject(expected) && this.#objects(expected, actual, partial);
    if (!same && this.found?.length === before) {
      this.found?.push({ path: [...this.#path], expected, actual });
    }
    this.#path.pop();
    return same;
  }

  /** This and `#fields` go on past a difference only when differences are being listed. */
  items(expected: readonly unknown[], actual: readonly unknown[], partial: boolean): boolean {
    const length = Math.max(expected.length, actual.length);
    let same = true;
    for (let i = 0; i < length && (same || this.found); i++) {
      if (!this.at(i, expected[i], actual[i], partial)) same = false;
    }
    return same;
  }

  #objects(expected: object, actual: unknown, partial: boolean): boolean {
    const kind = kindOf(expected);
    if (expected instanceof Matcher && expected.fields !== undefined) {
      return this.#objects(expected.fields, actual, true);
    }
    if (kind === 'matcher') return (expected as AsymmetricMatcher).asymmetricMatch(actual);
    if (!isObject(actual) || kind === 'handle') return false;
    if (kind === 'private') return originalOf(expected) === originalOf(actual);
    if (this.#alreadyMet(expected, actual)) return true;
    if (kind === 'plain' && partial) {
      return this.#fields(enumerableKeys(expected), expected, actual, true);
    }
    if (!sameSort(kind, expected, actual) || !this.#contents(kind, expected, actual, partial)) {
      return false;
    }
    if (kind === 'bytes' || kind === 'web-value') return true;
    if (kind === 'array') return this.items(expected as unknown[], actual as unknown[], partial);
    return this.#fields(keysToCompare(kind, expected, actual), expected, actual, partial);
  }

  #fields(keys: PropertyKey[], expected: object, actual: object, partial: boolean): boolean {
    let same = true;
    for (let i = 0; i < keys.length && (same || this.found); i++) {
      const key = keys[i]!;
      if (!this.at(key, (expected as Fields)[key], (actual as Fields)[key], partial)) same = false;
    }
    return same;
  }

  /** Compares what is not in fields. */
  #contents(kind: Kind, expected: object, actual: object, partial: boolean): boolean {
    switch (kind) {
      case 'array':
        return (expected as unknown[]).length === (actual as unknown[]).length;
      case 'date':
        return Object.is((expected as Date).getTime(), (actual as Date).getTime());
      case 'regexp':
        return (expected as RegExp).toString() === (actual as RegExp).toString();
      case 'bytes':
        return Buffer.compare(bytesOf(expected), bytesOf(actual)) === 0;
      case 'web-value':
        return webValueText(expected) === webValueText(actual);
      case 'map':
      case 'set':
        return this.#unordered(
          [...(expected as Set<unknown>)],
          [...(actual as Set<unknown>)],
          partial,
        );
      default:
        return true;
    }
  }

  #unordered(expected: unknown[], unclaimed: unknown[], partial: boolean): boolean {
    if (expected.length !== unclaimed.length) return false;
    const depth = this.outerDepth + this.#path.length;
    // From the end, so that collections in the same order take linear time.
    return expected.reverse().every((item) => {
      const index = unclaimed.findLastIndex((candidate) =>
        new Comparison(undefined, this, depth).at(0, item, candidate, partial),
      );
      return index !== -1 && unclaimed.splice(index, 1).length > 0;
    });
  }

  #alreadyMet(expected: object, actual: object): boolean {
    const depth = this.outerDepth + this.#path.length;
    if (depth < TRACK_FROM) return false;
    if (this.#has(expected, actual)) return true;
    if (depth > MAX_DEPTH) {
      throw new RangeError(`Arguments nested deeper than ${MAX_DEPTH} levels cannot be compared.`);
    }
    this.#pairs ??= new Map();
    this.#pairs.set(expected, (this.#pairs.get(expected) ?? new Set<object>()).add(actual));
    return false;
  }

  #has(expected: object, actual: object): boolean {
    if (this.#pairs?.get(expected)?.has(actual)) return true;
    return this.outer !== undefined && this.outer.#has(expected, actual);
  }
}

export function matches(expected: unknown, actual: unknown, partial = false): boolean {
  return new Comparison().at(0, expected, actual, partial);
}

/** An argument that is left out counts as `undefined`. Differences are added to `found`, if given. */
export function argumentsMatch(
  expected: readonly unknown[],
  actual: readonly unknown[],
  found?: Difference[],
): boolean {
  return new Comparison(found).items(expected, actual, false);
}

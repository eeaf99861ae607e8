import {
  enumerableKeys,
  hiddenIn,
  isAttachment,
  keysOf,
  originalOf,
  type Hidden,
} from './contents.js';
import { handles, isObject, kindOf, type Fields, type Kind } from './kind.js';
import { sameContent, samePrototype, sameSort } from './likeness.js';
import { accepts, type AsymmetricMatcher, type Tester } from './matcher.js';
import { canPairUp } from './pair-up.js';

export interface Difference {
  /** The keys that lead to the field. */
  path: PropertyKey[];
  expected: unknown;
  actual: unknown;
}

interface Outline {
  kind: Kind;
  keys: readonly PropertyKey[];
}

export interface CompareOptions {
  /** An expected object literal asks only for its own fields, at any depth. */
  partial?: boolean;
  /** A field that holds `undefined` differs from one that is missing. */
  strict?: boolean;
  /** The two values are lists of arguments, in which one that is left out counts as `undefined`. */
  lists?: boolean;
  /** They are asked first, about each pair of values that are not one and the same. */
  testers?: readonly Tester[];
  /** Keeps the outlines of an `expected` that is compared again and again, and never changes. */
  memo?: Map<object, Outline>;
  /** What a Copier has just found `actual` to be. It spares a second search for hidden keys. */
  isSimple?: boolean;
}

const BARE_ARRAY: Outline = { kind: 'array', keys: [] };
const MAX_DEPTH = 500;
/** Few values are this deep, so most comparisons never pay for tracking cycles. */
const TRACK_FROM = 4;

/** What one walk and the walks that it starts have in common. */
interface Walk {
  readonly options: CompareOptions;
  /** What to take two values for when Kit cannot see whether they differ. */
  readonly benefitOfDoubt: boolean;
  hasDoubted: boolean;
}

function areAligned(keys: readonly PropertyKey[], others: readonly PropertyKey[]): boolean {
  if (keys.length !== others.length) return false;
  for (let i = 0; i < keys.length; i++) if (keys[i] !== others[i]) return false;
  return true;
}

/** What every object inherits is no field of it. */
function field(value: object, key: PropertyKey): unknown {
  const item = (value as Fields)[key];
  const mayBeInherited = typeof item === 'function' || key === '__proto__';
  return mayBeInherited && key in Object.prototype && !Object.hasOwn(value, key) ? undefined : item;
}

/** One walk decides a match and lists the differences, so a failure never contradicts a verdict. */
export class Comparison {
  readonly #path: PropertyKey[] = [];
  #pairs: Map<object, Set<object>> | undefined;
  /** How many instances of classes lie around the values that are being compared. */
  #instances: number;

  constructor(
    private readonly walk: Walk,
    private readonly found?: Difference[],
    private readonly outer?: Comparison,
    private readonly outerDepth = 0,
  ) {
    this.#instances = outer === undefined ? 0 : outer.#instances;
  }

  run(expected: unknown, actual: unknown): boolean {
    const { lists, partial = false } = this.walk.options;
    if (lists) return this.#items(expected as unknown[], actual as unknown[], partial);
    return this.#values(expected, actual, partial);
  }

  #at(key: PropertyKey, expected: unknown, actual: unknown, partial: boolean): boolean {
    if (Object.is(expected, actual)) return true;
    this.#path.push(key);
    const same = this.#values(expected, actual, partial);
    this.#path.pop();
    return same;
  }

  #values(expected: unknown, actual: unknown, partial: boolean): boolean {
    if (Object.is(expected, actual)) return true;
    const before = this.found?.length;
    const same =
      this.#tested(expected, actual) ??
      (isObject(expected) && this.#objects(expected, actual, partial));
    if (!same && this.found?.length === before)
      this.found?.push({ path: [...this.#path], expected, actual });
    return same;
  }

  /** A comparison whose failure is not yet a difference, as when searching a Set. */
  #trial(expected: unknown, actual: unknown, partial = false): boolean {
    const depth = this.outerDepth + this.#path.length + 1;
    return new Comparison(this.walk, undefined, this, depth).#values(expected, actual, partial);
  }

  #tested(expected: unknown, actual: unknown): boolean | undefined {
    const { testers } = this.walk.options;
    if (testers === undefined) return undefined;
    const context = { equals: (a: unknown, b: unknown) => this.#trial(a, b) };
    for (const tester of testers) {
      const verdict = tester.call(context, originalOf(expected), originalOf(actual), testers);
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  }

  #outline(expected: object): Outline {
    // What a matcher holds is not a copy, so it may change.
    const memo = this.outer === undefined ? this.walk.options.memo : undefined;
    let outline = memo?.get(expected);
    if (outline === undefined) {
      const kind = kindOf(expected);
      outline = { kind, keys: keysOf(expected, kind) };
      memo?.set(expected, outline);
    }
    return outline;
  }

  #actualOutline(actual: object): Outline {
    // A matcher or a tester may bring in other values.
    if (this.walk.options.isSimple && this.outer === undefined && typeof actual === 'object')
      return Array.isArray(actual) ? BARE_ARRAY : { kind: 'plain', keys: Object.keys(actual) };
    const kind = kindOf(actual);
    return { kind, keys: keysOf(actual, kind) };
  }

  #doubt(): boolean {
    this.walk.hasDoubted = true;
    return this.walk.benefitOfDoubt;
  }

  #objects(expected: object, actual: unknown, partial: boolean): boolean {
    const { kind, keys } = this.#outline(expected);
    if (kind === 'matcher') return this.#matcher(expected as AsymmetricMatcher, actual);
    if (!isObject(actual)) return false;
    if (kind === 'handle') {
      // A class may make closures for each instance, as a command of the AWS SDK does.
      const isOwn = this.#instances > 0 && !handles.has(expected) && !handles.has(actual);
      return isOwn && samePrototype(expected, actual) && this.#doubt();
    }
    if (this.#alreadyMet(expected, actual)) return true;
    if (kind === 'plain' && partial) return this.#fields(keys, expected, actual, true);
    const { kind: actualKind, keys: actualKeys } = this.#actualOutline(actual);
    if (!sameSort(kind, actualKind, expected, actual)) return false;
    if (kind === 'opaque') return this.#doubt();
    if (kind === 'plain' && actualKind === 'plain')
      return this.#allFields(expected, keys, actual, actualKeys, partial);
    if (kind === 'plain') return this.#literal(expected, actual);

    const hidden = hiddenIn(expected);
    if (hidden !== undefined && originalOf(expected) === originalOf(actual)) return true;
    if (kind === 'instance') this.#instances++;
    const same =
      this.#contents(kind, expected, actual, partial) &&
      this.#allFields(expected, keys, actual, actualKeys, partial) &&
      this.#hidden(hidden, hiddenIn(actual), partial);
    if (kind === 'instance') this.#instances--;
    // One class may have been loaded twice, as after vi.resetModules().
    return same && (kind !== 'instance' || samePrototype(expected, actual) || this.#doubt());
  }

  /** An object literal against an instance. */
  #literal(expected: object, actual: object): boolean {
    const hidden = hiddenIn(actual);
    const shown = hidden?.sight === 'whole' ? hidden.shown.keys() : [];
    const keys = [...enumerableKeys(actual), ...shown];
    if (!this.#allFields(expected, keysOf(expected, 'plain'), actual, keys, false)) return false;
    return hidden === undefined || hidden.sight === 'whole' || this.#doubt();
  }

  #hidden(expected: Hidden | undefined, actual: Hidden | undefined, partial: boolean): boolean {
    if (expected === undefined || actual === undefined) return expected === actual;
    const [wanted, got] = [Object.fromEntries(expected.shown), Object.fromEntries(actual.shown)];
    const keys = [...expected.shown.keys()];
    if (!this.#allFields(wanted, keys, got, [...actual.shown.keys()], partial)) return false;
    return expected.sight === 'whole' || this.#doubt();
  }

  #matcher(matcher: AsymmetricMatcher, actual: unknown): boolean {
    const { parts } = matcher;
    if (parts !== undefined) return parts.test(actual) && this.#objects(parts.fields, actual, true);
    return accepts(matcher, actual, (a, b) => this.#trial(a, b));
  }

  /** This and `#fields` go on past a difference only when differences are being listed. */
  #items(expected: readonly unknown[], actual: readonly unknown[], partial: boolean): boolean {
    const length = Math.max(expected.length, actual.length);
    let same = true;
    for (let i = 0; i < length && (same || this.found); i++) {
      if (!this.#at(i, expected[i], actual[i], partial)) same = false;
    }
    return same;
  }

  #fields(
    keys: readonly PropertyKey[],
    expected: object,
    actual: object,
    partial: boolean,
  ): boolean {
    let same = true;
    for (let i = 0; i < keys.length && (same || this.found); i++) {
      const key = keys[i]!;
      if (!this.#at(key, field(expected, key), field(actual, key), partial)) same = false;
    }
    return same;
  }

  #allFields(
    expected: object,
    keys: readonly PropertyKey[],
    actual: object,
    actualKeys: readonly PropertyKey[],
    partial: boolean,
  ): boolean {
    if (areAligned(keys, actualKeys)) return this.#fields(keys, expected, actual, partial);
    return this.#unevenFields(expected, [...new Set([...keys, ...actualKeys])], actual, partial);
  }

  #unevenFields(expected: object, keys: PropertyKey[], actual: object, partial: boolean): boolean {
    const isShared = (key: PropertyKey): boolean => key in expected && key in actual;
    const all = keys.filter(
      (key) => isShared(key) || !(isAttachment(expected, key) || isAttachment(actual, key)),
    );
    if (!this.#fields(all, expected, actual, partial)) return false;
    return !this.walk.options.strict || all.every(isShared);
  }

  /** Compares what is not in fields. */
  #contents(kind: Kind, expected: object, actual: object, partial: boolean): boolean {
    if (kind === 'array') {
      const [a, b] = [expected as unknown[], actual as unknown[]];
      if (a.length !== b.length && this.found === undefined) return false;
      return this.#items(a, b, partial) && a.length === b.length;
    }
    if (kind !== 'map' && kind !== 'set') return sameContent(kind, expected, actual);
    return canPairUp([...(expected as Set<unknown>)], [...(actual as Set<unknown>)], (a, b) =>
      this.#trial(a, b, partial),
    );
  }

  #alreadyMet(expected: object, actual: object): boolean {
    const depth = this.outerDepth + this.#path.length;
    if (depth < TRACK_FROM) return false;
    if (this.#has(expected, actual)) return true;
    if (depth > MAX_DEPTH)
      throw new RangeError(`Values nested deeper than ${MAX_DEPTH} levels cannot be compared.`);
    this.#pairs ??= new Map();
    this.#pairs.set(expected, (this.#pairs.get(expected) ?? new Set<object>()).add(actual));
    return false;
  }

  #has(expected: object, actual: object): boolean {
    if (this.#pairs?.get(expected)?.has(actual)) return true;
    return this.outer !== undefined && this.outer.#has(expected, actual);
  }
}

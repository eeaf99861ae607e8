import { isDeepStrictEqual } from 'node:util';
import { shared } from '../shared.js';
import { classFacts, type ClassFacts, type Sight } from './classes.js';
import { className, isObject, kindOf, type Fields, type Kind } from './kind.js';

/** The state of an object that is not in its own fields. */
export interface Hidden {
  sight: Sight;
  /** What its getters show of that state and, under `toJSON`, what that method gives. */
  shown: Map<PropertyKey, unknown>;
}

/** A copy has none of its original's hidden state, so this says what there was. */
export const standIns = shared(
  'stand-ins',
  () => new WeakMap<object, { original: object; keys: PropertyKey[]; hidden: Hidden }>(),
);

export function originalOf<T>(value: T): T {
  return (standIns.get(value as object)?.original as T | undefined) ?? value;
}

export const isEnumerable = (value: object, key: PropertyKey): boolean =>
  Object.prototype.propertyIsEnumerable.call(value, key);

export function enumerableKeys(value: object): PropertyKey[] {
  const keys: PropertyKey[] = Object.keys(value);
  for (const symbol of Object.getOwnPropertySymbols(value)) {
    if (isEnumerable(value, symbol)) keys.push(symbol);
  }
  return keys;
}

/** A symbol or a function that is not enumerable is a library's mark on an object, and no data. */
function plainKeys(value: object): PropertyKey[] {
  // These three calls together take a quarter of the time of Reflect.ownKeys.
  const names = Object.getOwnPropertyNames(value);
  const symbols = Object.getOwnPropertySymbols(value);
  if (symbols.length === 0 && names.length === Object.keys(value).length) return names;
  return [...names, ...symbols].filter(
    (key) =>
      isEnumerable(value, key) ||
      (typeof key === 'string' && typeof (value as Fields)[key] !== 'function'),
  );
}

const ERROR_KEYS: readonly PropertyKey[] = ['name', 'message', 'code', 'cause', 'errors'];

/** An object that a library has hung on a value, out of JSON's sight, as Stripe does `lastResponse`. */
export function isAttachment(value: object, key: PropertyKey): boolean {
  if (isEnumerable(value, key) || !Object.hasOwn(value, key)) return false;
  if (ERROR_KEYS.includes(key) && kindOf(value) === 'error') return false;
  return typeof key === 'symbol' || isObject((value as Fields)[key]);
}

const NO_KEYS: readonly PropertyKey[] = [];

/** An array lists its indexes first. */
function namesBesideItems(array: unknown[]): readonly PropertyKey[] {
  const keys = Object.keys(array);
  let end = keys.length;
  if (end === array.length && (end === 0 || Number(keys[end - 1]) === end - 1)) return NO_KEYS;
  while (end > 0 && !isIndex(keys[end - 1]!)) end--;
  return end === keys.length ? NO_KEYS : keys.slice(end);
}

const isIndex = (key: string): boolean => String(Number(key) >>> 0) === key;

/** The keys of an object's fields. Items, entries and bytes are not fields. */
export function keysOf(value: object, kind: Kind = kindOf(value)): readonly PropertyKey[] {
  if (kind === 'plain') return plainKeys(value);
  if (kind === 'array') {
    const names = namesBesideItems(value as unknown[]);
    const symbols = Object.getOwnPropertySymbols(value);
    if (symbols.length === 0) return names;
    return [...names, ...symbols.filter((symbol) => isEnumerable(value, symbol))];
  }
  const kept = standIns.get(value)?.keys;
  if (kept !== undefined) return kept;
  switch (kind) {
    case 'instance': {
      const { inherited } = classFacts(value);
      const keys = Reflect.ownKeys(value);
      return inherited.length === 0 ? keys : [...new Set([...keys, ...inherited])];
    }
    case 'error': {
      // The stack changes with every edit, and says where an error came from, not what it is.
      const usual = ERROR_KEYS.filter((key) => key in value);
      return [...new Set([...usual, ...plainKeys(value)])].filter((key) => key !== 'stack');
    }
    case 'date':
    case 'regexp':
    case 'map':
    case 'set':
      return enumerableKeys(value);
    default:
      return NO_KEYS;
  }
}

/** Undefined if reading throws: such a getter shows nothing. */
function look(value: object, key: PropertyKey): unknown {
  try {
    return key === 'toJSON' ? (value as { toJSON(): unknown }).toJSON() : (value as Fields)[key];
  } catch {
    return undefined;
  }
}

/** The suspects that fail on a twin with the same fields. Getters run on `value` only then. */
function needingIdentity(value: object, { suspects }: ClassFacts): PropertyKey[] {
  const descriptors = Object.getOwnPropertyDescriptors(value);
  const twin = Object.create(Reflect.getPrototypeOf(value), descriptors) as object;
  return suspects.filter((key) =>
    key === 'toJSON'
      ? !isDeepStrictEqual(look(twin, key), look(value, key))
      : look(twin, key) === undefined && look(value, key) !== undefined,
  );
}

/** Undefined for an object whose fields are all that it holds. */
export function hiddenIn(value: object): Hidden | undefined {
  const facts = classFacts(value);
  if (facts.sight === undefined && facts.suspects.length === 0) return undefined;
  const kept = standIns.get(value)?.hidden;
  if (kept !== undefined) return kept;
  let { sight, windows } = facts;
  if (sight === undefined) {
    const found = kindOf(value) === 'instance' ? needingIdentity(value, facts) : [];
    if (found.length === 0) return undefined;
    windows = windows.filter((key) => found.includes(key));
    sight = found.includes('toJSON') ? 'json' : windows.length < found.length ? 'part' : 'whole';
  }
  const shown = new Map(windows.map((key) => [key, look(value, key)]));
  if (sight === 'whole') return { sight, shown };
  for (const key of facts.getters.keys()) {
    // An object from any other getter may be a new one each time, whose getters do the same.
    const item = shown.has(key) ? undefined : look(value, key);
    if (item !== undefined && !isObject(item)) shown.set(key, item);
  }
  if ('toJSON' in value) shown.set('toJSON', look(value, 'toJSON'));
  return { sight, shown };
}

/** An object's fields without its attachments, and the hidden state that its getters show. */
export function fieldsOf(value: object, kind: Kind = kindOf(value)): [PropertyKey, unknown][] {
  const own: [PropertyKey, unknown][] = [];
  for (const key of keysOf(value, kind)) {
    const item = (value as Fields)[key];
    const isLeaf = typeof key === 'string' && !isObject(item);
    if (isLeaf || !isAttachment(value, key)) own.push([key, item]);
  }
  const hidden = kind === 'plain' ? undefined : hiddenIn(value);
  return hidden ? [...own, ...[...hidden.shown].filter(([key]) => key !== 'toJSON')] : own;
}

/**
 * An object's fields by name, for a format such as JSON. Where that would lose a part of the
 * object, `refuse` gets the reason as the rest of a sentence: "has the symbol key Symbol(gt)".
 */
export function namedFields(
  value: object,
  refuse: (problem: string) => never,
  kind: Kind = kindOf(value),
): [string, unknown][] {
  if (kind === 'handle' || kind === 'opaque' || kind === 'web-value')
    refuse(`is a ${className(value)}, which does not show its content in fields`);
  if (kind !== 'plain' && (hiddenIn(value)?.sight ?? 'whole') !== 'whole')
    refuse(`is a ${className(value)}, which has private state that no getter gives as it is`);
  const fields = fieldsOf(value, kind);
  for (const [key] of fields) {
    if (typeof key === 'symbol') refuse(`has the symbol key ${String(key)}`);
  }
  return fields as [string, unknown][];
}

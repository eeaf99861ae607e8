import { inspect } from 'node:util';
import type { Member } from '../double/member.js';
import { enumerableKeys, isObject, kindOf, type Fields } from '../values/kind.js';
import type { AsymmetricMatcher } from '../values/matcher.js';
import { originalOf } from '../values/originals.js';

const MAX_DEPTH = 3;
const MAX_ITEMS = 12;
const MAX_TEXT = 200;

const isName = (key: PropertyKey): boolean =>
  typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key);

function list<T>(items: readonly T[], printItem: (item: T) => string): string {
  const more = items.length > MAX_ITEMS ? [`... ${items.length - MAX_ITEMS} more`] : [];
  return [...items.slice(0, MAX_ITEMS).map(printItem), ...more].join(', ');
}

function printMatcher(matcher: AsymmetricMatcher, depth: number): string {
  if (matcher.toAsymmetricMatcher !== undefined) return matcher.toAsymmetricMatcher();
  return `${matcher.toString()}(${'sample' in matcher ? print(matcher.sample, depth) : ''})`;
}

function printObject(value: object, depth: number): string {
  const kind = kindOf(value);
  if (kind === 'matcher') return printMatcher(value as AsymmetricMatcher, depth);
  if (kind === 'error') return `${value.constructor.name}(${print((value as Error).message)})`;
  if (kind === 'array') {
    return depth === 0
      ? '[...]'
      : `[${list(value as unknown[], (item) => print(item, depth - 1))}]`;
  }
  if (value instanceof URL) return `URL(${print(value.href)})`;
  if (kind !== 'plain' && kind !== 'instance') {
    const options = {
      depth: kind === 'handle' ? -1 : 1,
      breakLength: Infinity,
      maxArrayLength: MAX_ITEMS,
      maxStringLength: MAX_TEXT,
    };
    return inspect(originalOf(value), options).replace(/\s*\n\s*/g, ' ');
  }
  const field = (key: PropertyKey): string =>
    `${isName(key) ? String(key) : print(key)}: ${print((value as Fields)[key], depth - 1)}`;
  const keys = enumerableKeys(value);
  const fields = keys.length === 0 ? '{}' : depth === 0 ? '{...}' : `{ ${list(keys, field)} }`;
  return kind === 'plain' ? fields : `${value.constructor.name} ${fields}`;
}

/** A value on one line of bounded length. It never throws. */
export function print(value: unknown, depth = MAX_DEPTH): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.slice(0, MAX_TEXT)) + (value.length > MAX_TEXT ? '...' : '');
  }
  try {
    return isObject(value) ? printObject(value, depth) : inspect(value);
  } catch {
    return '[unreadable]';
  }
}

/** Two values that differ. Long strings are shown from just before where they part. */
export function printPair(a: unknown, b: unknown): [string, string] {
  if (typeof a !== 'string' || typeof b !== 'string') return [print(a), print(b)];
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  if (shared < MAX_TEXT - 20) return [print(a), print(b)];
  return [`...${print(a.slice(shared - 20))}`, `...${print(b.slice(shared - 20))}`];
}

export function memberName(owner: string, key: PropertyKey | undefined): string {
  if (key === undefined) return owner;
  if (isName(key)) return owner === '' ? String(key) : `${owner}.${String(key)}`;
  return `${owner}[${typeof key === 'string' && /^\d+$/.test(key) ? key : print(key)}]`;
}

/** A call as it would be written. Without `args`, a call with any arguments. */
export function callText({ name, kind }: Member, args: readonly unknown[] | undefined): string {
  if (kind === 'property') return name;
  return `${name}(${args === undefined ? '...' : list(args, (value) => print(value))})`;
}

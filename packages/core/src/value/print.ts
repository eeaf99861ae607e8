import { inspect } from 'node:util';
import { fieldsOf, hiddenIn } from './contents.js';
import { className, isObject, kindOf } from './kind.js';
import type { AsymmetricMatcher } from './matcher.js';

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

function printFields(value: object, depth: number): string {
  const fields = fieldsOf(value);
  const json = hiddenIn(value)?.shown.get('toJSON');
  if (json !== undefined) fields.push(['toJSON', json]);
  if (fields.length === 0) return '{}';
  if (depth === 0) return '{...}';
  const field = ([key, item]: [PropertyKey, unknown]): string =>
    `${isName(key) ? String(key) : print(key)}: ${print(item, depth - 1)}`;
  return `{ ${list(fields, field)} }`;
}

function printObject(value: object, depth: number): string {
  const kind = kindOf(value);
  if (kind === 'matcher') return printMatcher(value as AsymmetricMatcher, depth);
  if (kind === 'error') return `${className(value)}(${print((value as Error).message)})`;
  if (kind === 'array')
    return depth === 0 ? '[...]' : `[${printList(value as unknown[], depth - 1)}]`;
  if (kind === 'plain') return printFields(value, depth);
  if (kind === 'instance') return `${className(value)} ${printFields(value, depth)}`;
  if (kind === 'web-value') {
    const content = 'href' in value ? value.href : [...(value as Headers)];
    return `${className(value)}(${print(content)})`;
  }
  const options = {
    depth: kind === 'handle' || kind === 'opaque' ? -1 : 1,
    breakLength: Infinity,
    maxArrayLength: MAX_ITEMS,
    maxStringLength: MAX_TEXT,
  };
  return inspect(value, options).replace(/\s*\n\s*/g, ' ');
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

/** Values with commas between them, as in a call. */
export function printList(values: readonly unknown[], depth = MAX_DEPTH): string {
  return list(values, (value) => print(value, depth));
}

/** Two values that differ. Long strings are shown from just before where they part. */
export function printPair(a: unknown, b: unknown): [string, string] {
  if (typeof a !== 'string' || typeof b !== 'string') return [print(a), print(b)];
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  if (shared < MAX_TEXT - 20) return [print(a), print(b)];
  return [`...${print(a.slice(shared - 20))}`, `...${print(b.slice(shared - 20))}`];
}

/** The code that reads `key` of `owner`: `user.name`, `items[0]`. `owner` may be empty. */
export function printAccess(owner: string, key: PropertyKey): string {
  if (isName(key)) return owner === '' ? String(key) : `${owner}.${String(key)}`;
  return `${owner}[${typeof key === 'string' && /^\d+$/.test(key) ? key : print(key)}]`;
}

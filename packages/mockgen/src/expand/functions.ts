import { posix } from 'node:path';
import { camelCase, kebabCase, snakeCase } from 'change-case';

export type Value = string | number | boolean | string[];
export type Environment = Readonly<Record<string, string | undefined>>;
export type Parameter = 'text' | 'number' | 'list' | 'value';

interface Definition {
  takes: Parameter[];
  run(this: Environment, ...args: never[]): Value;
}

export function isTrue(value: Value): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function onText(count: number, run: (this: Environment, ...args: string[]) => Value): Definition {
  return { takes: Array<Parameter>(count).fill('text'), run };
}

function trimLeft(cutset: string, text: string): string {
  const letters = [...text];
  const start = letters.findIndex((letter) => !cutset.includes(letter));
  return start < 0 ? '' : letters.slice(start).join('');
}

function trimRight(cutset: string, text: string): string {
  const letters = [...text];
  return letters.slice(0, letters.findLastIndex((letter) => !cutset.includes(letter)) + 1).join('');
}

/** Replaces the first `count` matches, or all of them if `count` is negative. */
function replace(old: string, replacement: string, count: number, text: string): string {
  let left = count < 0 ? Infinity : count;
  return text.replaceAll(old, () => (left-- > 0 ? replacement : old));
}

function index(list: string[], at: number): string {
  const item = list[at];
  if (item === undefined) throw new Error(`there is no item ${at} in a list of ${list.length}`);
  return item;
}

function variable(env: Environment, name: string): string {
  return Object.hasOwn(env, name) ? (env[name] ?? '') : '';
}

/** The machine's language must not change a name. */
const CASING = { locale: false, mergeAmbiguousCharacters: true } as const;

/** As in mockery, the text to work on comes last, which is where a pipe puts it. */
export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries<Definition>({
    lower: onText(1, (text) => text.toLowerCase()),
    upper: onText(1, (text) => text.toUpperCase()),
    camelcase: onText(1, (text) => camelCase(text, CASING)),
    snakecase: onText(1, (text) => snakeCase(text, CASING)),
    kebabcase: onText(1, (text) => kebabCase(text, CASING)),
    firstLower: onText(1, (text) => text.replace(/^./u, (first) => first.toLowerCase())),
    firstUpper: onText(1, (text) => text.replace(/^./u, (first) => first.toUpperCase())),
    trim: onText(2, (cutset, text) => trimLeft(cutset, trimRight(cutset, text))),
    trimPrefix: onText(2, (start, text) =>
      text.startsWith(start) ? text.slice(start.length) : text,
    ),
    trimSuffix: onText(2, (end, text) =>
      text.endsWith(end) ? text.slice(0, text.length - end.length) : text,
    ),
    trimLeft: onText(2, trimLeft),
    trimRight: onText(2, trimRight),
    trimSpace: onText(1, (text) => text.trim()),
    replace: { takes: ['text', 'text', 'number', 'text'], run: replace },
    replaceAll: onText(3, (old, replacement, text) => replace(old, replacement, -1, text)),
    split: onText(2, (separator, text) => (separator === '' ? [...text] : text.split(separator))),
    join: { takes: ['text', 'list'], run: (glue: string, list: string[]) => list.join(glue) },
    contains: onText(2, (part, text) => text.includes(part)),
    hasPrefix: onText(2, (start, text) => text.startsWith(start)),
    hasSuffix: onText(2, (end, text) => text.endsWith(end)),
    matchString: onText(2, (pattern, text) => new RegExp(pattern, 'u').test(text)),
    quoteMeta: onText(1, (text) => text.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&')),
    base: onText(1, (path) => posix.basename(path) || (path === '' ? '.' : '/')),
    dir: onText(1, (path) => posix.dirname(posix.normalize(`${path}x`))),
    clean: onText(1, (path) => posix.normalize(path).replace(/(?<=.)\/$/, '')),
    getenv: onText(1, function (name) {
      return variable(this, name);
    }),
    expandEnv: onText(1, function (text) {
      return text.replace(/\$(?:\{(\w+)\}|(\w+))/g, (_, braced?: string, bare?: string) =>
        variable(this, braced ?? bare!),
      );
    }),
    // Go's own, without which `split` and the tests above would be of little use.
    index: { takes: ['list', 'number'], run: index },
    eq: onText(2, (a, b) => a === b),
    not: { takes: ['value'], run: (value: Value) => !isTrue(value) },
  }),
);

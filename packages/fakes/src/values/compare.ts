import { types } from 'node:util';
import { print } from '@kit/core/value';
import { cell, type Row } from './copy.js';

export type ValueType = 'string' | 'number' | 'boolean' | 'date' | 'bytes' | 'JSON';

/** Numbers and bigints are one type, as Postgres compares all of its numeric types. */
export function typeOf(value: unknown): ValueType {
  const type = typeof value;
  if (type === 'string' || type === 'number' || type === 'boolean') return type;
  if (type === 'bigint') return 'number';
  return types.isDate(value) ? 'date' : types.isUint8Array(value) ? 'bytes' : 'JSON';
}

/** What a Map can look up. Two values have the same key exactly if Postgres holds them equal. */
export type Key = string | number | bigint | boolean;

function spell(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === null) return 'null';
  if (typeof value !== 'object') return String(keyOf(value));
  if (types.isDate(value)) return `@${value.getTime()}`;
  if (types.isUint8Array(value)) return `#${Buffer.from(value).toString('hex')}`;
  if (Array.isArray(value)) return `[${value.map(spell).join()}]`;
  const fields = Object.entries(value).map(([name, item]) => `${spell(name)}:${spell(item)}`);
  return `{${fields.sort().join()}}`;
}

export function keyOf(value: unknown): Key {
  // No stored string holds a NUL, so none can be taken for an object's key.
  if (typeof value === 'object') return `\0${spell(value)}`;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  const isHuge = Number.isInteger(value) && !Number.isSafeInteger(value);
  return isHuge ? BigInt(value as number) : (value as Key);
}

/** The key of a row under an index. Undefined if a column is null: such a row equals no other. */
export function keyIn(row: Row, columns: readonly string[]): Key | undefined {
  if (columns.length === 1) {
    const value = cell(row, columns[0]!);
    return value === null ? undefined : keyOf(value);
  }
  const values = columns.map((column) => cell(row, column));
  return values.includes(null) ? undefined : keyOf(values);
}

/** By code point, as the "C" collation does. JavaScript's `<` puts an emoji before U+FFFD. */
function compareText(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

/** Orders two values that are not null. */
export function compare(a: unknown, b: unknown, column: string): number {
  const type = typeOf(a);
  if (type === 'JSON' || type !== typeOf(b)) {
    throw new TypeError(
      `"${column}" has no order between ${print(a)} and ${print(b)}. Use a predicate, or sort the result.`,
    );
  }
  if (type === 'string') return compareText(a as string, b as string);
  if (type === 'bytes') return Buffer.compare(a as Uint8Array, b as Uint8Array);
  // In Postgres, NaN equals itself and is above every number.
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

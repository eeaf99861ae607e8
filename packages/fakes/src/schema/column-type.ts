import { print } from '@kit/core/value';
import { DatabaseError } from '../errors.js';

/** A type whose column refuses some values. An array is the labels of an enum, in their order. */
export type ColumnType =
  'smallint' | 'integer' | 'bigint' | 'uuid' | 'text' | `varchar(${number})` | readonly string[];

const BITS: Partial<Record<string, bigint>> = { smallint: 15n, integer: 31n, bigint: 63n };
const VARCHAR = /^varchar\(([1-9]\d*)\)$/;
/** Postgres also takes capitals, braces, and a hyphen or none after any four digits. */
const UUID = /^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i;

export const isIntegerType = (type: unknown): boolean =>
  typeof type === 'string' && Object.hasOwn(BITS, type);

export const isUuid = (value: unknown): boolean =>
  typeof value === 'string' && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(value);

export function isColumnType(type: unknown): type is ColumnType {
  if (Array.isArray(type))
    return type.length > 0 && type.every((label) => typeof label === 'string');
  if (typeof type !== 'string') return false;
  return isIntegerType(type) || type === 'uuid' || type === 'text' || VARCHAR.test(type);
}

function invalid(type: string, value: unknown, column: string, remedy = ''): DatabaseError {
  return new DatabaseError(
    '22P02',
    `invalid input for "${column}", of type ${type}: ${print(value)}.${remedy}`,
  );
}

function toInteger(type: string, value: unknown, column: string): unknown {
  if (Number.isInteger(value) && Math.abs(value as number) < 2 ** 15) return value;
  const isNumeric =
    typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
  const digits = isNumeric ? String(value) : '';
  if (!/^[ \t-\r]*[+-]?\d+[ \t-\r]*$/.test(digits)) throw invalid(type, value, column);
  const [whole, limit] = [BigInt(digits), 2n ** BITS[type]!];
  if (whole < -limit || whole >= limit)
    throw new DatabaseError(
      '22003',
      `${print(value)} is out of range for "${column}", of type ${type}.`,
    );
  return typeof value === 'string' ? String(whole) : value;
}

function toUuid(value: unknown, column: string): string {
  const text = typeof value === 'string' ? value.replace(/^\{(.*)\}$/, '$1') : '';
  if (!UUID.test(text))
    throw invalid('uuid', value, column, ' If the column is text, say so in the fake\'s "types".');
  return text
    .toLowerCase()
    .replaceAll('-', '')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** The value as a parameter of this type would be read. It is not null. */
export function parse(type: ColumnType, value: unknown, column: string): unknown {
  if (typeof type !== 'string') {
    if (type.includes(value as string)) return value;
    throw invalid(`enum (${type.join(', ')})`, value, column);
  }
  if (type === 'uuid') return toUuid(value, column);
  if (isIntegerType(type)) return toInteger(type, value, column);
  if (typeof value === 'string') return value;
  throw new TypeError(
    `"${column}" is of type ${type}, but was given ${print(value)}. Convert it first.`,
  );
}

/** A parsed value as the column would store it. A comparison has no such limit. */
export function fit(type: ColumnType, value: unknown, column: string): unknown {
  const length = typeof type === 'string' ? Number(VARCHAR.exec(type)?.[1]) : NaN;
  if (typeof value !== 'string' || !(value.length > length)) return value;
  const characters = [...value];
  if (characters.slice(length).every((each) => each === ' '))
    return characters.slice(0, length).join('');
  throw new DatabaseError('22001', `value too long for "${column}", of type ${type as string}.`);
}

import { types } from 'node:util';
import { define, isObject, keysOf, kindOf, namedFields, print } from '@kit/core/value';
import { DatabaseError } from '../errors.js';
import { entityColumns } from './entity.js';

export type Row = Readonly<Record<string, unknown>>;

const MAX_DEPTH = 100;

/** A column that a row does not have is null. */
export function cell(row: Row, column: string): unknown {
  return Object.hasOwn(row, column) ? row[column] : null;
}

function acceptText(text: string, column: string): string {
  if (text.includes('\0')) {
    throw new DatabaseError(
      '22021',
      `"${column}" was given a NUL character, which Postgres cannot store.`,
    );
  }
  // Half of a surrogate pair does not survive the trip through UTF-8.
  return text.replace(/\p{Surrogate}/gu, '\uFFFD');
}

function acceptFields(
  fields: object,
  column: string | undefined,
  depth: number,
): Record<string, unknown> {
  const copy: Record<string, unknown> = { ...fields };
  const keys = Object.keys(copy);
  if (keysOf(fields, 'plain').length > keys.length) {
    const all = namedFields(fields, (problem) => {
      throw new TypeError(
        `${column === undefined ? 'A row' : `"${column}"`} ${problem}, which Postgres cannot store.`,
      );
    });
    for (const [key, item] of all.filter(([name]) => !keys.includes(name))) {
      define(copy, key, item);
      keys.push(key);
    }
  }
  for (const key of keys) {
    if (copy[key] === undefined) delete copy[key];
    else copy[key] = accept(copy[key], column ?? key, depth);
  }
  return copy;
}

/** A copy of a value on its way in. Refuses what no column could hold. */
export function accept(value: unknown, column: string, depth = 0): unknown {
  if (typeof value === 'string') return acceptText(value, column);
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return value;
  if (depth >= MAX_DEPTH) {
    throw new RangeError(
      `"${column}" was given a cycle, or more than ${MAX_DEPTH} levels of nesting.`,
    );
  }
  const kind = isObject(value) && kindOf(value);
  if (kind === 'plain') return acceptFields(value, column, depth + 1);
  if (types.isDate(value) && Number.isNaN(value.getTime())) {
    throw new DatabaseError('22007', `"${column}" was given an invalid date.`);
  }
  if (kind !== false && keysOf(value, kind).length === 0) {
    if (kind === 'date' || types.isUint8Array(value)) return release(value);
    if (kind === 'array')
      return Array.from(value as unknown[], (item) => accept(item, column, depth + 1));
  }
  throw new TypeError(
    `"${column}" was given ${print(value)}, which no column can hold. ` +
      'Convert it to a string, number, bigint, boolean, Date, Buffer, array or plain object.',
  );
}

/** A copy of a row on its way in, without its undefined columns. An entity will do. */
export function acceptRow(
  caller: string,
  row: unknown,
  named: () => ReadonlySet<string>,
): Record<string, unknown> {
  const kind = isObject(row) && kindOf(row);
  if (kind === 'plain') return acceptFields(row as object, undefined, 0);
  if (kind === 'instance')
    return acceptFields(Object.fromEntries(entityColumns(row as object, named)), undefined, 0);
  throw new TypeError(`${caller}() needs an object of columns, but got ${print(row)}.`);
}

/** A copy of a stored value on its way out. It holds only what `accept` lets in, so nothing is searched for. */
export function release<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(release) as T;
  if (Reflect.getPrototypeOf(value) !== Object.prototype) {
    if (types.isDate(value)) return new Date(value.getTime()) as T;
    return (Buffer.isBuffer(value) ? Buffer.from(value) : new Uint8Array(value as never)) as T;
  }
  const copy = { ...value } as Record<string, unknown>;
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = release(copy[key]);
  return copy as T;
}

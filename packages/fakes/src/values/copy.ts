import { types } from 'node:util';
import { DatabaseError, show } from '../errors.js';

export type Row = Readonly<Record<string, unknown>>;

const MAX_DEPTH = 100;

/** An object literal or an object with no prototype, of whichever realm. */
export function isPlain(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Reflect.getPrototypeOf(value);
  return prototype === null || Reflect.getPrototypeOf(prototype) === null;
}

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

function acceptFields(fields: object, column: string | undefined, depth: number): Row {
  const copy: Record<string, unknown> = { ...fields };
  for (const key of Object.keys(copy)) {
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
  if (types.isDate(value) && Number.isNaN(value.getTime())) {
    throw new DatabaseError('22007', `"${column}" was given an invalid date.`);
  }
  if (types.isDate(value) || types.isUint8Array(value)) return release(value);
  if (Array.isArray(value)) return Array.from(value, (item) => accept(item, column, depth + 1));
  if (isPlain(value)) return acceptFields(value, column, depth + 1);
  throw new TypeError(
    `"${column}" was given ${show(value)}, which no column can hold. ` +
      'Convert it to a string, number, bigint, boolean, Date, Buffer, array or plain object.',
  );
}

/** A copy of a row on its way in, without its undefined columns. An entity's fields will do. */
export function acceptRow(caller: string, row: unknown): Row {
  const isRow = Object.prototype.toString.call(row) === '[object Object]';
  if (isRow) return acceptFields(row as object, undefined, 0);
  throw new TypeError(`${caller}() needs an object of columns, but got ${show(row)}.`);
}

/** A copy of a stored value on its way out. */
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

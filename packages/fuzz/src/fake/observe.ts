import { types } from 'node:util';
import { copy, isPlain, put } from '../copy.js';
import { CannotRun } from '../engine/target.js';
import type { Call } from './sequence.js';

export type Normalize = (value: unknown, key: string) => unknown;
export type Observation = { returned: unknown } | { threw: unknown };

const DEEPEST = 100;
const SQLSTATE = /^[\dA-Z]{2}[\dP][\dA-Z]{2}$/;

/** A driver's class and wording are no part of the contract. Its SQLSTATE is. */
function summary(error: Error & { code?: unknown }): object {
  const { code, message } = error;
  if (typeof code === 'string' && SQLSTATE.test(code)) return { code };
  return { class: error.constructor.name, message, ...(code === undefined ? {} : { code }) };
}

/** A copy as plain data, so that an entity equals a row with the same fields. */
function plain(given: unknown, key: string, normalize: Normalize, depth: number): unknown {
  const value = normalize(given, key);
  if (typeof value !== 'object' || value === null) return value;
  if (depth > DEEPEST) {
    throw new CannotRun(
      `A result is circular, or over ${DEEPEST} levels deep. Cut it with normalize.`,
    );
  }
  const inner = (item: unknown, at: unknown): unknown =>
    plain(item, String(at), normalize, depth + 1);
  if (Array.isArray(value)) return Array.from(value, inner);
  if (types.isMap(value)) return new Map(Array.from(value, ([at, item]) => [at, inner(item, at)]));
  if (types.isSet(value)) return new Set(Array.from(value, inner));
  if (types.isUint8Array(value)) return new Uint8Array(value);
  if (types.isDate(value) || types.isTypedArray(value) || types.isRegExp(value)) return copy(value);
  const fields = Object.entries(value instanceof Error ? summary(value) : value);
  if (!isPlain(value) && fields.length === 0) {
    if ('toJSON' in value) return inner((value as { toJSON(): unknown }).toJSON(), key);
    throw new CannotRun(
      `A result holds a ${value.constructor.name}, which shows no fields to compare. Turn it into data with normalize.`,
    );
  }
  const result = {};
  for (const [name, item] of fields) put(result, name, inner(item, name));
  return result;
}

/** Makes the call, on arguments of its own, and notes how it ended. */
export async function observe(
  side: string,
  subject: object,
  { method, args }: Call,
  normalize: Normalize,
): Promise<Observation> {
  const action: unknown = Reflect.get(subject, method);
  if (typeof action !== 'function')
    throw new CannotRun(`${side}() gave an object with no method ${method}.`);
  if (!Array.isArray(args)) {
    throw new CannotRun(`calls.${method} must give arrays of arguments. Wrap it in fc.tuple().`);
  }
  let result: unknown;
  try {
    result = await Reflect.apply(action, subject, copy(args));
  } catch (error) {
    return { threw: plain(error, '', normalize, 0) };
  }
  return { returned: plain(result, '', normalize, 0) };
}

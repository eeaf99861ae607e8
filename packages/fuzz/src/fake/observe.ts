import { types } from 'node:util';
import { className, compare, define, fieldsOf, hiddenIn, kindOf, snapshot } from '@kit/core/value';
import { copy } from '../values/copy.js';
import { CannotRun } from '../engine/target.js';
import type { Call } from './sequence.js';

export type Normalize = (value: unknown, key: string) => unknown;
/** How a call ended. A caller that does not await at once can tell a throw from a rejection. */
export interface Ending {
  how: 'gave' | 'threw' | 'rejected';
  value: unknown;
}

export interface Observation extends Ending {
  /** The value before it was normalized. */
  raw: unknown;
  /** The arguments that the method was handed, which it may have changed or kept. */
  handed: unknown[];
}

const DEEPEST = 100;
const SQLSTATE = /^[\dA-Z]{2}[\dP][\dA-Z]{2}$/;

/** A driver's class and wording are no part of the contract. Its SQLSTATE is. */
function errorFields(error: Error & { code?: unknown }): [PropertyKey, unknown][] {
  const { code } = error;
  if (typeof code === 'string' && SQLSTATE.test(code)) return [['code', code]];
  const fields = fieldsOf(error).filter(([key, item]) => key !== 'name' && item !== undefined);
  return [['class', className(error)], ...fields];
}

function cannotSee(value: object): CannotRun {
  return new CannotRun(
    `A result holds a ${className(value)}, which does not show all that it holds. Turn it into data with normalize.`,
  );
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
  const withFields = (target: object, fields = fieldsOf(value)): object => {
    for (const [name, item] of fields) define(target, name, inner(item, name));
    return target;
  };
  const kind = kindOf(value);
  const hidden = hiddenIn(value);
  if (kind === 'handle' || kind === 'opaque' || hidden?.sight === 'part') throw cannotSee(value);
  const json: [string, unknown][] =
    hidden?.sight === 'json' ? [['toJSON', hidden.shown.get('toJSON')]] : [];
  switch (kind) {
    case 'array':
      return withFields(Array.from(value as unknown[], inner));
    case 'map': {
      const entries = Array.from(
        value as Map<unknown, unknown>,
        ([at, item]) => [plain(at, '', (same) => same, depth + 1), inner(item, at)] as const,
      );
      return withFields(new Map(entries));
    }
    case 'set':
      return withFields(new Set(Array.from(value as Set<unknown>, inner)));
    case 'error':
      return withFields({}, [...errorFields(value as Error), ...json]);
    case 'plain':
      return withFields({});
    case 'instance':
      // One with no fields of its own, such as an id, stands for what it is in JSON.
      if (Reflect.ownKeys(value).length === 0 && 'toJSON' in value && hidden?.sight !== 'whole')
        return inner((value as { toJSON(): unknown }).toJSON(), key);
      if (fieldsOf(value).length === 0) throw cannotSee(value);
      return withFields({}, [...fieldsOf(value), ...json]);
    default:
      if (kind === 'web-value' && 'href' in value) return inner(value.href, key);
      return types.isUint8Array(value) ? new Uint8Array(value) : snapshot(value);
  }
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
  const handed = copy(args);
  let how: Ending['how'] = 'threw';
  let raw: unknown;
  try {
    const result: unknown = Reflect.apply(action, subject, handed);
    how = 'rejected';
    raw = await result;
    how = 'gave';
  } catch (error) {
    raw = error;
  }
  return { how, value: plain(raw, '', normalize, 0), raw, handed };
}

export function endAlike(one: Ending, other: Ending): boolean {
  return one.how === other.how && compare(one.value, other.value, { strict: true }) === 'same';
}

/** Whether both sides left the arguments alike, apart from what `normalize` hides. */
export function leftAlike(one: unknown[], other: unknown[], normalize: Normalize): boolean {
  return one.every((arg, at) => {
    if (compare(arg, other[at], { strict: true }) !== 'different') return true;
    const [left, right] = [arg, other[at]].map((each) => plain(each, '', normalize, 0));
    return compare(left, right, { strict: true }) === 'same';
  });
}

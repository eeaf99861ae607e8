import { types } from 'node:util';
import { bytesOf, isObject, kindOf } from '@kit/core/value';

/** What JavaScript and the date libraries make of a missing or broken value when it becomes text. */
const BAD_TEXT = /^(undefined|null|NaN|-?Infinity|\[object \w+\]|Invalid [Dd]ate(Time)?)$/;

/** The same where a template has put it: after a scheme of `Authorization`, or in a link or a key. */
const BAD_SCHEME = /^(Bearer|Basic|Token) (undefined|null|)$/;
const BAD_PART = /[/=:](undefined|NaN)($|[/?&#:])/;

export const isBadText = (text: string): boolean =>
  BAD_TEXT.test(text) || BAD_SCHEME.test(text) || (BAD_PART.test(text) && !/\s/.test(text));

/** Whether a value is what a bug leaves in the place of an id, a time or a token. No rule hides it. */
export function hasGoneBad(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '' || isBadText(value);
  if (typeof value === 'number') return !Number.isFinite(value);
  if (!isObject(value)) return false;
  if (types.isDate(value)) return Number.isNaN(value.getTime());
  const kind = kindOf(value);
  if (kind === 'bytes') return bytesOf(value).length === 0;
  // An invalid date of Luxon, Day.js or Moment.
  const { toJSON } = value as { toJSON?: unknown };
  return kind === 'instance' && typeof toJSON === 'function' && toJSON.call(value) === null;
}

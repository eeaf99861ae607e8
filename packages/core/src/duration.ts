import { inspect } from 'node:util';

/** Milliseconds, or a string with units such as `'250ms'`, `'30s'` or `'1m30s'`. */
export type Duration = number | string;

const UNITS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const PART = /(\d+(?:\.\d+)?)(ms|s|m|h)/gy;
/** Node's timers fire at once past this. */
const LONGEST = 2 ** 31 - 1;

function fromText(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const parts = [...text.matchAll(PART)];
  if (text === '' || parts.map(([part]) => part).join('') !== text) return NaN;
  return parts.reduce((sum, [, n, unit]) => sum + Number(n) * UNITS[unit as keyof typeof UNITS], 0);
}

/** Gives a duration in milliseconds. `what` names the option or variable in the error. */
export function parseDuration(value: Duration, what: string): number {
  const ms = typeof value === 'string' ? fromText(value.trim()) : value;
  if (typeof ms === 'number' && ms >= 0 && ms <= LONGEST) return ms;
  throw new RangeError(
    `${what} is ${inspect(value)}, which is not a duration of up to 24 days. ` +
      `Give milliseconds, or a string such as '500ms', '30s' or '1m30s'.`,
  );
}

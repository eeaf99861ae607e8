import { types } from 'node:util';
import { className, differences } from '@kit/core/value';
import { stringify } from 'fast-check';
import { isKit } from '../values/kit-files.js';
import type { Failure } from './case-scope.js';
import { Finding } from './target.js';

/** One would be the same for every caller of a helper that throws. */
const PLACES = 2;

function placesIn({ stack, message }: Error): string[] {
  const places = new Set<string>();
  // The message may hold an input that looks like a stack.
  for (const line of String(stack).replace(message, '').split('\n')) {
    const place = /^\s+at (?:.*\(|async )?(.+:\d+:\d+)\)?$/.exec(line)?.[1];
    if (place === undefined) continue;
    // What lies further out is the test, and differs between finding and shrinking.
    if (isKit(place, 'fuzz')) break;
    if (!/^node:|[\\/]node_modules[\\/]/.test(place) && !isKit(place)) places.add(place);
  }
  return [...places].slice(0, PLACES);
}

/** The first words tell two reasons apart that are thrown at one place. The rest quotes the input. */
function openingOf(error: Error, input: unknown): string {
  const values = stringify(input)
    .replace(/"\w+":/g, '')
    .toLowerCase();
  const words = /^(?:[a-z]+(?: |$)){0,3}/i.exec(error.message)![0].toLowerCase().split(' ');
  return words.filter((word) => word.length > 2 && !values.includes(word)).join(' ');
}

/** Values that stand for a slip of their own, whatever was expected. */
const ODD: unknown[] = [undefined, null, NaN, Infinity, -Infinity];

/** An assertion's words describe a value. A NaN and a number that is one off are different bugs. */
function oddnessOf({ actual, expected }: { actual: unknown; expected?: unknown }): string {
  try {
    const [first = { actual }] = differences(expected, actual);
    return ODD.includes(first.actual) ? String(first.actual) : '';
  } catch {
    // A getter of the user's may throw.
    return '';
  }
}

/** The same for two failures that look like one bug. */
export function signatureOf({ error }: Failure, input: unknown): string {
  if (error instanceof Finding) return error.kind;
  if (!(error instanceof Error || types.isNativeError(error))) return typeof error;
  const { code } = error as { code?: unknown };
  const isCoded = typeof code === 'string';
  return [
    className(error),
    isCoded ? code : '',
    'actual' in error ? oddnessOf(error) : isCoded ? '' : openingOf(error, input),
    ...placesIn(error),
  ].join('\n');
}

import { types } from 'node:util';
import { className } from '@kit/core/value';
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
    if (/^\s+at (async )?CaseRunner\b/.test(line)) break;
    if (!/^node:|[\\/]node_modules[\\/]/.test(place) && !isKit(place)) places.add(place);
  }
  return [...places].slice(0, PLACES);
}

/** The first words tell two reasons apart that are thrown at one place. The rest quotes the input. */
function openingOf(error: Error, input: unknown): string {
  // Those of an assertion describe a value.
  if ('actual' in error) return '';
  const values = stringify(input)
    .replace(/"\w+":/g, '')
    .toLowerCase();
  const words = /^(?:[a-z]+(?: |$)){0,3}/i.exec(error.message)![0].toLowerCase().split(' ');
  return words.filter((word) => word.length > 2 && !values.includes(word)).join(' ');
}

/** The same for two failures that look like one bug. */
export function signatureOf({ error }: Failure, input: unknown): string {
  if (error instanceof Finding) return error.kind;
  if (!(error instanceof Error || types.isNativeError(error))) return typeof error;
  const { code } = error as { code?: unknown };
  return [
    className(error),
    typeof code === 'string' ? code : openingOf(error, input),
    ...placesIn(error),
  ].join('\n');
}

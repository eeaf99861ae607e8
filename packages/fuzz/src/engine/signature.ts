import { types } from 'node:util';
import { className } from '@kit/core/value';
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
    if (/case-runner\.[jt]s:/.test(place)) break;
    if (!/^node:|[\\/]node_modules[\\/]/.test(place) && !isKit(place)) places.add(place);
  }
  return [...places].slice(0, PLACES);
}

/** The same for two failures that look like one bug. Messages are left out: they quote the input. */
export function signatureOf({ error }: Failure): string {
  if (error instanceof Finding) return error.kind;
  if (!(error instanceof Error || types.isNativeError(error))) return typeof error;
  const { code } = error as { code?: unknown };
  return [className(error), typeof code === 'string' ? code : '', ...placesIn(error)].join('\n');
}

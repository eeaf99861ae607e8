import { inspect, types } from 'node:util';
import { clip } from '../values/wording.js';
import type { Failure } from './case-scope.js';
import { Finding } from './target.js';

const LONGEST_ERROR = 6000;

/** The error for a failing input. The property's own error is its cause, with its diff and line. */
export function failureError(
  headline: string,
  showInput: () => string,
  { error }: Failure,
  notes: string[],
): Error {
  const isError = error instanceof Error || types.isNativeError(error);
  const reason = clip(isError ? error.message : `It threw ${inspect(error)}`, LONGEST_ERROR);
  const body = error instanceof Finding ? reason : `${showInput()}\n\n${reason}`;
  const message = `${headline}\n\n${body}\n\n${notes.join('\n')}`.trimEnd();
  return new Error(message, isError && !(error instanceof Finding) ? { cause: error } : undefined);
}

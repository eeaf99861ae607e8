import { inspect, types } from 'node:util';
import { clip } from '../values/wording.js';
import type { Failure } from './case-scope.js';
import { Finding } from './target.js';

const LONGEST_ERROR = 6000;

const isError = (error: unknown): error is Error =>
  error instanceof Error || types.isNativeError(error);

/** The input, and what went wrong with it. */
export function describeFailure(showInput: () => string, { error }: Failure): string {
  const reason = clip(isError(error) ? error.message : `It threw ${inspect(error)}`, LONGEST_ERROR);
  return error instanceof Finding ? reason : `${showInput()}\n\n${reason}`;
}

/** The error for a failing input. The property's own error is its cause, with its diff and line. */
export function failureError(
  headline: string,
  showInput: () => string,
  failure: Failure,
  notes: string[],
): Error {
  const { error } = failure;
  const message =
    `${headline}\n\n${describeFailure(showInput, failure)}\n\n${notes.join('\n')}`.trimEnd();
  return new Error(
    message,
    isError(error) && !(error instanceof Finding) ? { cause: error } : undefined,
  );
}

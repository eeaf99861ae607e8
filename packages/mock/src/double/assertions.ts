import { types } from 'node:util';
import { className, isObject } from '@kit/core/value';
import type { Session } from './session.js';

function isAssertion(error: unknown, isTestCode: boolean): error is Error {
  if (!isObject(error)) return false;
  // A fake may use node:assert to refuse bad input, as real code does.
  if ((error as { code?: unknown }).code === 'ERR_ASSERTION') return isTestCode;
  return /^(AssertionError|JestAssertionError|JestExtendError)$/.test(className(error));
}

/** Runs an answer or a drop-in. If an assertion fails in it, so does the test, whoever catches that. */
export function watchAssertions(
  session: Session,
  isTestCode: boolean,
  run: () => unknown,
): unknown {
  const note = (error: unknown): unknown =>
    isAssertion(error, isTestCode) ? session.remember(error) : error;
  let result: unknown;
  try {
    result = run();
  } catch (error) {
    throw note(error);
  }
  if (typeof result !== 'object' || !types.isPromise(result)) return result;
  if (className(result) === 'Promise' && Object.keys(result).length === 0) {
    // A new promise, so that a rejection which the caller ignores is still unhandled.
    return result.catch((error: unknown) => {
      throw note(error);
    });
  }
  // A subclass may start its work when `then` is called. One with more members must keep them.
  if (className(result) === 'Promise') result.catch(note);
  return result;
}

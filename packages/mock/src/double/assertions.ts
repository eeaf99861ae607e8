import { types } from 'node:util';
import { className, handles, isObject, slot, type Fields } from '@kit/core/value';
import type { AnyFunction } from '../signatures.js';
import { follow, isNativePromise } from './promises.js';
import type { Session } from './session.js';

/** `isTestCode` is false for a fake or a real object, which may use assertions to refuse bad input. */
function isAssertion(error: unknown, isTestCode: boolean): error is Error {
  if (!isObject(error)) return false;
  const { code, ok } = error as Fields;
  if (code === 'ERR_ASSERTION') return isTestCode;
  // vitest's is chai's, which has `ok`.
  if (className(error) === 'AssertionError') return isTestCode || ok === false;
  return /^(JestAssertionError|JestExtendError)$/.test(className(error));
}

type Note = (error: unknown) => void;

/** So that code which gives the same promise twice still does. */
const followers = slot<{ session: Session; next: Promise<unknown> }>();

function watchPromise(session: Session, promise: Promise<unknown>, note: Note): unknown {
  const known = followers.get(promise);
  if (known?.session === session) return known.next;
  const next = follow(promise, note);
  followers.set(promise, { session, next });
  return next;
}

/** Runs an answer, a drop-in or a spied method. If an assertion fails in it, so does the test, whoever catches that. */
export function watchAssertions(
  session: Session,
  isTestCode: boolean,
  run: () => unknown,
): unknown {
  const note: Note = (error) => isAssertion(error, isTestCode) && session.remember(error);
  let result: unknown;
  try {
    result = run();
  } catch (error) {
    note(error);
    throw error;
  }
  if (typeof result !== 'object') return result;
  if (isNativePromise(result)) {
    if (Object.keys(result).length === 0) return watchPromise(session, result, note);
    // One with more members must keep them, so watching it hides a rejection that nobody handles.
    if (isTestCode) follow(result, note).catch(() => {});
    return result;
  }
  if (types.isGeneratorObject(result)) {
    // A generator's body runs at each `next`.
    const next = result.next.bind(result);
    const value = (sent: unknown): unknown =>
      watchAssertions(session, isTestCode, () => next(sent));
    Reflect.defineProperty(result, 'next', { value, writable: true, configurable: true });
  }
  return result;
}

const MAX_OBJECTS = 200;
/** Also as a bundler writes an imported function: `(0, module.expect)(`. */
const ASSERTS = /(?<!\bthis\.)\bexpect(\.unreachable|\.fail)?\)?\(/;

/** Whether an `expect` is written in this function. */
function holdsAssertion(code: unknown): code is AnyFunction {
  if (typeof code !== 'function') return false;
  const source = Function.prototype.toString.call(code);
  return ASSERTS.test(source) && !/^class\b/.test(source);
}

function isLiteral(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null || handles.has(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === Array.prototype;
}

function watchMethod(session: Session, owner: Fields, key: string, method: AnyFunction): void {
  const watched = new Proxy(method, {
    apply(_, self, args): unknown {
      const run = (): unknown => Reflect.apply(method, self, args);
      return session.ended ? run() : watchAssertions(session, true, run);
    },
  });
  if (!Reflect.set(owner, key, watched)) return;
  session.t.onTestFinished(() => void (owner[key] === watched && (owner[key] = method)));
}

/**
 * Watches the assertions in an object literal that the code under test will get as it is. Until the
 * test ends, each function in it that holds one is wrapped in place, so the object stays the same.
 */
export function watchInside<T>(session: Session, value: T): T {
  if (!isLiteral(value) || session.ended) return value;
  const queue: Fields[] = [value];
  for (const owner of queue) {
    if (Array.isArray(owner) && owner.length > MAX_OBJECTS) continue;
    for (const key of Object.keys(owner)) {
      const item: unknown = Object.getOwnPropertyDescriptor(owner, key)?.value;
      if (holdsAssertion(item)) watchMethod(session, owner, key, item);
      else if (queue.length < MAX_OBJECTS && isLiteral(item) && !queue.includes(item))
        queue.push(item);
    }
  }
  return value;
}

/** Runs a function that the test wrote. It may also hold assertions for the object that it gives. */
export function runTestCode(session: Session, code: unknown, run: () => unknown): unknown {
  return watchAssertions(session, true, () => {
    const result = run();
    if (typeof result !== 'object' || !holdsAssertion(code)) return result;
    const isBare = isNativePromise(result) && Object.keys(result).length === 0;
    return isBare
      ? result.then((value) => watchInside(session, value))
      : watchInside(session, result);
  });
}

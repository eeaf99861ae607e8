// A handler on a promise marks its rejection as handled. So Kit hands out a second promise in the
// place of one that it watches, and a rejection which the caller ignores still fails the run.
import { types } from 'node:util';
import { className, isObject, slot } from '@kit/core/value';

/** What a call came to, as vitest's `settledResults` has it. */
export interface Settlement {
  type: 'incomplete' | 'fulfilled' | 'rejected';
  value: unknown;
}

const settlements = slot<Settlement>();

/** A promise of JavaScript's own class. A subclass may start its work when `then` is called. */
export function isNativePromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && types.isPromise(value) && className(value) === 'Promise';
}

const isThenable = (value: unknown): boolean => isObject(value) && 'then' in value;

/** Gives a promise that settles as `promise` does, and notes the outcome for both. */
export function follow(
  promise: Promise<unknown>,
  onRejected?: (error: unknown) => void,
): Promise<unknown> {
  const settlement: Settlement = { type: 'incomplete', value: undefined };
  const next = promise.then(
    (value) => {
      settlement.type = 'fulfilled';
      return (settlement.value = value);
    },
    (error: unknown) => {
      settlement.type = 'rejected';
      onRejected?.(error);
      throw (settlement.value = error);
    },
  );
  settlements.set(promise, settlement);
  settlements.set(next, settlement);
  return next;
}

/** As `Promise.resolve`, with the outcome noted. */
export function resolved(value: unknown): Promise<unknown> {
  const promise = Promise.resolve(value);
  if (promise === value) return promise;
  if (isThenable(value)) return follow(promise);
  settlements.set(promise, { type: 'fulfilled', value });
  return promise;
}

/** As `Promise.reject`, with the outcome noted. */
export function rejected(error: unknown): Promise<never> {
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- whatever was thrown
  const promise = Promise.reject(error);
  settlements.set(promise, { type: 'rejected', value: error });
  return promise;
}

/** What a call's result came to. Undefined for a promise that Kit could not watch. */
export function settlementOf(result: unknown): Settlement | undefined {
  return isThenable(result) ? settlements.get(result) : { type: 'fulfilled', value: result };
}

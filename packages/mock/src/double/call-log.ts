import type { Call, Subject } from '../rules/rule.js';
import { settlementOf, type Settlement } from './promises.js';

/** The keys by which vitest's and Jest's `toHaveBeenCalled` matchers read a mock function. */
export function isCallLogKey(key: PropertyKey): boolean {
  return key === '_isMockFunction' || key === 'mock' || key === 'getMockName';
}

export function isMockFunction(value: unknown): boolean {
  return typeof value === 'function' && '_isMockFunction' in value;
}

function orderOf({ order }: Call): number {
  if (order !== undefined) return order;
  throw new TypeError("Kit cannot follow this runner's order of calls. Use inOrder() instead.");
}

function settled({ outcome, result }: Call, subject: Subject): Settlement {
  if (outcome !== 'return')
    return { type: outcome === 'throw' ? 'rejected' : 'incomplete', value: result };
  const settlement = settlementOf(result);
  if (settlement !== undefined) return settlement;
  throw new TypeError(
    `${subject.name} gave a promise of a class of its own, which Kit does not watch. Await the call's result instead.`,
  );
}

/** `calls` are those to show. `keepsOriginals` is for a `vi.fn()` drop-in, which never copies. */
export function callLog(
  key: PropertyKey,
  subject: Subject,
  calls: readonly Call[],
  keepsOriginals: boolean,
): unknown {
  if (key === '_isMockFunction') return true;
  if (key === 'getMockName') return () => subject.name;
  const lists = calls.map((call) => [...(keepsOriginals ? call.originals : call.args)]);
  const log = {
    calls: lists,
    lastCall: lists.at(-1),
    results: calls.map(({ outcome, result }) => ({ type: outcome, value: result })),
  };
  // These may refuse, so only a matcher that needs one reads it.
  return Object.defineProperties(log, {
    invocationCallOrder: { get: () => calls.map(orderOf) },
    settledResults: { get: () => calls.map((call) => settled(call, subject)) },
  });
}

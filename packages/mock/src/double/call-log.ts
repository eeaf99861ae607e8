import type { Call, Subject } from '../rules/rule.js';

/** The keys by which vitest's and Jest's `toHaveBeenCalled` matchers read a mock function. */
export function isCallLogKey(key: PropertyKey): boolean {
  return key === '_isMockFunction' || key === 'mock' || key === 'getMockName';
}

export function isMockFunction(value: unknown): boolean {
  return typeof value === 'function' && '_isMockFunction' in value;
}

/** Text, so that it is never less than a number from `vi.fn()`, which counts its calls apart. */
const orderOf = ({ order }: Call): string => `call ${String(order).padStart(12, '0')}`;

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
    invocationCallOrder: calls.map(orderOf),
  };
  return Object.defineProperty(log, 'settledResults', {
    configurable: true,
    get() {
      throw new TypeError(
        `Kit does not watch what the promises of ${subject.name} come to. Await the call's result instead.`,
      );
    },
  });
}

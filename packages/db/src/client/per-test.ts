import { testName, type TestScope } from '@kit/core';
import { endedMessage } from '../broker/protocol.js';

/** One thing that a test holds. */
export interface Holding {
  test: string;
  hasEnded: boolean;
  /** Run in order when the test ends. */
  undo: (() => unknown)[];
}

const opened = new WeakMap<TestScope, Map<string, Promise<unknown>>>();

/** Opens a thing once for each test and `key`, and closes it when that test ends. */
export function oncePerTest<Value>(
  t: TestScope,
  key: string,
  open: (holding: Holding) => Promise<Value>,
): Promise<Value> {
  const own = opened.get(t) ?? new Map<string, Promise<unknown>>();
  opened.set(t, own);
  if (!own.has(key)) {
    const holding: Holding = { test: testName(t), hasEnded: false, undo: [] };
    // vitest sets the duration last of all, when no clean-up can be added any more.
    if (t.task.result?.duration !== undefined) throw new Error(endedMessage(holding.test));
    // Registered before any wait, so that a test that times out in the queue is cleaned up too.
    t.onTestFinished(async () => {
      holding.hasEnded = true;
      own.delete(key);
      for (const step of holding.undo) await step();
    });
    own.set(key, open(holding));
  }
  return own.get(key) as Promise<Value>;
}

export function endedInQueue({ test }: Holding): Error {
  return new Error(`"${test}" ended while it waited for a database.`);
}

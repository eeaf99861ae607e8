import { testName } from '@kit/core';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { Guard, type GuardRules } from '../environment/guard.js';
import type { FileMode, PostgresSetup } from '../setup/handover.js';
import { TestFile } from './test-file.js';
import { workerState } from './worker-state.js';

/** The worker's guard, which is up from the first call on. */
export function raiseGuard(rules: GuardRules): Guard {
  return (workerState().guard ??= new Guard(rules));
}

/** For tests that get no database. They still fail if they reach for the developer's. */
export function guardFile(rules: GuardRules): void {
  const guard = raiseGuard(rules);
  const check = (): void => {
    const refusals = guard.takeRefusals();
    if (refusals.length > 0) throw new Error(refusals.join('\n'));
  };
  beforeEach((t) => t.onTestFinished(check));
  afterAll(check);
}

/** Gives the file that vitest is loading the application's database. It is called from a set-up file. */
export async function serveFile(setup: PostgresSetup, mode: FileMode): Promise<void> {
  const state = workerState();
  const file = (state.file = new TestFile({
    path: expect.getState().testPath ?? '',
    setup,
    mode,
    guard: raiseGuard(setup.rules),
    environments: () => [process.env],
    previous: state.file,
  }));
  await file.start();

  beforeAll(() => {
    file.loaded();
    // What beforeAll gives back runs after every afterAll, in whatever order those run.
    return () => file.end(false);
  });
  beforeEach(async (t) => {
    t.onTestFinished(() => file.endTest(t.task, testName(t), t.task.result?.state === 'fail'));
    await file.startTest(t.task, t.task.concurrent === true);
  });
}

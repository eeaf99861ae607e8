import type { TestScope } from '@kit/core';

/** Runs `body` as vitest runs a test, clean-up included. */
export async function asTest(body: (t: TestScope) => Promise<unknown>): Promise<void> {
  const hooks: (() => unknown)[] = [];
  const scope = { task: {}, onTestFinished: (hook: () => unknown) => hooks.unshift(hook) };
  await body(scope as unknown as TestScope);
  for (const hook of hooks) await hook();
}

import type { TestScope } from '@kit/core';

/** A scope that the test ends itself, to see what a mock would have reported. */
export function standIn(t: TestScope) {
  const hooks: (() => void)[] = [];
  return {
    task: t.task,
    onTestFinished: (hook: unknown) => void hooks.push(hook as () => void),
    end: () => hooks.splice(0).forEach((hook) => hook()),
  };
}

export function thrownBy(action: () => unknown): Error & Record<string, unknown> {
  try {
    action();
  } catch (error) {
    return error as Error & Record<string, unknown>;
  }
  throw new Error('Nothing was thrown.');
}

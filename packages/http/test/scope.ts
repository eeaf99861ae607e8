import type { TestContext } from 'vitest';

/** A scope whose end the test brings about itself, to see what fails then. */
export function standIn(t: TestContext) {
  const hooks: (() => unknown)[] = [];
  const end = async () => {
    for (const hook of hooks.splice(0).reverse()) await hook();
  };
  t.onTestFinished(end);
  return { task: t.task, onTestFinished: (hook: any) => void hooks.push(hook), end };
}

/** The error that `work` rejects with. */
export function errorOf(work: PromiseLike<unknown>): PromiseLike<any> {
  return work.then(
    () => Promise.reject(new Error('This should have failed.')),
    (error) => error,
  );
}

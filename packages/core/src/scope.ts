import type { TestContext } from 'vitest';

/** The part of vitest's test context that Kit's helpers need: a name, and a way to clean up. */
export type TestScope = Pick<TestContext, 'task' | 'onTestFinished'>;

/** Refuses a first argument that is not a test context. `caller` is the public function's name. */
export function checkScope(caller: string, t: unknown): asserts t is TestScope {
  const scope = t as Partial<TestScope> | null | undefined;
  if (typeof scope?.onTestFinished === 'function' && scope.task !== undefined) return;
  throw new TypeError(
    `${caller}() needs the test's context as its first argument. ` +
      `Write test('...', async (t) => { ${caller}(t) }).`,
  );
}

/** The test's name under its `describe` blocks, without the file: `users > registers`. */
export function testName({ task }: Pick<TestScope, 'task'>): string {
  const names = [task.name];
  for (let suite = task.suite; suite !== undefined; suite = suite.suite) names.unshift(suite.name);
  return names.join(' > ');
}

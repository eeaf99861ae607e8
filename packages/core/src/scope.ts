import type { TestContext } from 'vitest';
import { OwnedScope } from './owned-scope.js';
import { shared } from './shared.js';

/** The part of vitest's test context that Kit's helpers need: a name, and a way to clean up. */
export type TestScope = Pick<TestContext, 'task' | 'onTestFinished'>;

/** The part of node:test's context that makes a scope. */
interface NodeTestContext {
  readonly name: string;
  readonly signal: AbortSignal;
  after(hook: () => unknown): void;
}

/** What a helper takes if it needs nothing of vitest: also a suite's scope, or node:test's `t`. */
export type AnyScope = TestScope | NodeTestContext;

const adapted = shared('scopes', () => new WeakMap<object, TestScope>());

function isNodeTest(t: unknown): t is NodeTestContext & { fullName?: string; error?: unknown } {
  return typeof (t as Partial<NodeTestContext> | null | undefined)?.after === 'function';
}

/** Gives the scope behind a helper's first argument. `caller` is the public function's name. */
export function scopeOf(caller: string, t: unknown): TestScope {
  const scope = t as Partial<TestScope> | null | undefined;
  if (typeof scope?.onTestFinished === 'function' && scope.task !== undefined)
    return t as TestScope;
  if (!isNodeTest(t)) {
    throw new TypeError(
      `${caller}() needs the test's context as its first argument. ` +
        `Write test('...', async (t) => { ${caller}(t) }).`,
    );
  }
  // node:test aborts the signal when a test is over, and would then never call the hook.
  if (t.signal.aborted) throw new Error(`${caller}() was called after "${t.name}" had ended.`);
  if (!adapted.has(t)) {
    const own = new OwnedScope('test', t.fullName ?? t.name);
    t.after(() => own.end(Boolean(t.error)));
    adapted.set(t, own);
  }
  return adapted.get(t)!;
}

/** Whether it came from `suiteScope()`. Another copy of this module may have made it. */
export function isSuiteScope(t: TestScope): boolean {
  return (t as Partial<OwnedScope>).lifetime === 'suite';
}

/** For helpers that need a test of vitest, with its file and its result. */
export function checkScope(caller: string, t: unknown): asserts t is TestScope {
  if (isNodeTest(t) || isSuiteScope(scopeOf(caller, t))) {
    throw new TypeError(
      `${caller}() works only with the context of a vitest test, not with a suite's scope or node:test.`,
    );
  }
}

/** The test's name under its `describe` blocks, without the file: `users > registers`. */
export function testName({ task }: Pick<TestScope, 'task'>): string {
  const names = [task.name];
  for (let suite = task.suite; suite !== undefined; suite = suite.suite) names.unshift(suite.name);
  return names.join(' > ');
}

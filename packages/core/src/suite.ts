import { OwnedScope } from './owned-scope.js';
import type { TestScope } from './scope.js';

function inVitest({ afterAll, TestRunner }: typeof import('vitest')): TestScope {
  const { name, file } = TestRunner.getCurrentSuite();
  // Once the file runs, vitest would take the hook below and never call it.
  if (file?.result !== undefined) {
    throw new Error(
      'suiteScope() cannot be called in a test or a hook. Put `const suite = suiteScope();` at ' +
        'the top of the file or of a describe, and use `suite` here.',
    );
  }
  const scope = new OwnedScope('suite', name || (file?.name ?? 'the file'), file);
  // eslint-disable-next-line no-empty-pattern -- vitest reads this pattern to pick fixtures
  afterAll(({}, suite) => scope.end(hasFailure(suite)));
  return scope;
}

interface Outcome {
  result?: { state: string };
  tasks?: readonly Outcome[];
}

function hasFailure({ result, tasks = [] }: Outcome): boolean {
  return result?.state === 'fail' || tasks.some(hasFailure);
}

function inNodeTest({ after }: Pick<typeof import('node:test'), 'after'>): TestScope {
  const scope = new OwnedScope('suite', 'the suite');
  after(() =>
    scope.end(false).catch((error: unknown) => {
      // Node 22 reports a suite whose hook failed, and still exits with 0.
      process.exitCode = 1;
      throw error;
    }),
  );
  return scope;
}

const runner =
  process.env.VITEST !== undefined && process.env.NODE_TEST_CONTEXT === undefined
    ? await import('vitest')
    : await import('node:test');

/**
 * A scope that lasts as long as the file or the `describe` at whose top it is made. Hand it to a
 * helper in place of `t`, for what starts once in `beforeAll`.
 *
 * @example
 * const suite = suiteScope();
 * beforeAll(async () => { api = await serve(suite, app); });
 */
export function suiteScope(): TestScope {
  return 'TestRunner' in runner ? inVitest(runner) : inNodeTest(runner);
}

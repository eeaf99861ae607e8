import { expect, test, vi, type TestContext } from 'vitest';
import { workspace } from '../test/workspace.js';

vi.setConfig({ testTimeout: 120_000 });

const PASSING = "import { test } from 'vitest'; test('passes', () => {});";

function project(t: TestContext) {
  return workspace(t, {
    'vitest.config.mjs': `import { tiers } from '@kit/tiers';
      export default { test: { projects: tiers({ globalSetup: 'server.js', e2e: { globalSetup: ['more.js'] } }) } };`,
    'server.js': "export default () => console.log('server started')",
    'more.js': "export default () => console.log('more started')",
    'a.test.ts': PASSING,
    'b.spec.js': PASSING,
    'a.integration.test.ts': PASSING,
    'a.e2e.test.ts': PASSING,
    'a.fuzz.test.ts': PASSING.replace("test('", "test.skip('"),
    'testdata/c.test.ts': 'broken(',
  });
}

test('each tier runs its own files and set-up', async (t) => {
  const { run } = project(t);

  const unit = await run('vitest', ['run', '--project', 'unit']);
  const e2e = await run('vitest', ['run', '--project', 'e2e']);

  expect(unit).toEqual({ code: 0, output: expect.stringContaining('Test Files  2 passed (2)') });
  expect(unit.output).not.toContain('started');
  expect(e2e).toEqual({
    code: 0,
    output: expect.stringMatching(/server started\nmore started.*Test Files {2}1 passed/s),
  });
});

test.for([
  ['contract', 'No test files found'],
  ['fuzz', 'No test ran'],
] as const)('a tier that runs no test fails: %s', async ([tier, message], t) => {
  expect(await project(t).run('vitest', ['run', '--project', tier])).toEqual({
    code: 1,
    output: expect.stringContaining(message),
  });
});

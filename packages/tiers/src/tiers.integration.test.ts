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

const config = (settings: string) =>
  `import { tiers } from '@kit/tiers'; export default { test: { globals: true, ${settings} } };`;
const SAYS_WHERE =
  "test('a', ({ task }) => console.log('ran', task.file.name, task.file.projectName));";

test('each file runs once, also with an include beside the projects', async (t) => {
  const files = ['a.check.ts', 'a.spec.ts', 'test/app.e2e-spec.ts', 'test/db/a.spec.ts'];
  const { run } = workspace(t, {
    'vitest.config.mjs': config(
      "include: ['**/*.{spec,check}.ts'], projects: tiers({ integration: { include: ['test/db/'] } })",
    ),
    ...Object.fromEntries(files.map((file) => [file, SAYS_WHERE])),
  });

  const { code, output } = await run('vitest', ['run', '--reporter=default']);

  expect(code, output).toBe(0);
  expect(output.match(/^ran .*/gm)?.sort()).toEqual(
    ['unit', 'unit', 'e2e', 'integration'].map((tier, at) => `ran ${files[at]} ${tier}`),
  );
});

test('tests in the source run in the unit tier alone', async (t) => {
  const { run } = workspace(t, {
    'vitest.config.mjs': config("includeSource: ['src/*.ts'], projects: tiers()"),
    'src/a.ts': `if (import.meta.vitest) ${SAYS_WHERE}`,
  });

  const { output } = await run('vitest', ['run', '--reporter=default']);

  expect(output.match(/^ran .*/gm)).toEqual(['ran src/a.ts unit']);
});

test.for([
  [['e2e'], 1, 'its config leaves them out'],
  [['unit'], 1, 'each one was skipped'],
  [['unit', '--passWithNoTests'], 0, '1 skipped'],
  [['unit', 'elsewhere'], 0, 'No test files found'],
] as const)(
  "an Nx target does not take a config's passWithNoTests for leave to run nothing: %j",
  async ([args, code, message], t) => {
    const { run } = workspace(t, {
      'vitest.config.mjs': config("passWithNoTests: true, exclude: ['test/**'], projects: tiers()"),
      'a.spec.ts': "test.skip('a', () => {});",
      'test/app.e2e-spec.ts': PASSING,
    });
    const KIT_NX_VIEW = JSON.stringify({ includes: {}, tiers: ['unit', 'e2e'] });

    expect(await run('vitest', ['run', '--project', ...args], { KIT_NX_VIEW })).toEqual({
      code,
      output: expect.stringContaining(message),
    });
  },
);

test('a file that looks like a test and has no tier fails the run, unless it is excluded', async (t) => {
  const { run } = workspace(t, {
    'vitest.config.mjs': config("exclude: ['old/**'], projects: tiers()"),
    'a.test.ts': PASSING,
    'src/users_test.ts': SAYS_WHERE,
    'old/users_test.ts': SAYS_WHERE,
  });

  expect(await run('vitest', ['run', '--project', 'unit'])).toEqual({
    code: 1,
    output: expect.stringContaining('no tier runs them:\n  src/users_test.ts\nCall each'),
  });
});

test.for([
  ['tiers()', 0],
  ["tiers({ globalSetup: 'server.js' })", 1],
] as const)(
  'a config that lists one with %s is told that it drops the tiers',
  async ([call, code], t) => {
    const { run } = workspace(t, {
      'vitest.config.mjs': "export default { test: { projects: ['app/vitest.config.mjs'] } };",
      'app/vitest.config.mjs': config(`projects: ${call}`),
      'app/a.test.ts': PASSING,
    });

    expect(await run('vitest', ['run'])).toEqual({
      code,
      output: expect.stringContaining('this run had no tiers'),
    });
  },
);

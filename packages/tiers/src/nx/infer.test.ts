import { expect, test } from 'vitest';
import { empty, targetsIn } from '../../test/infer.js';

const GLOBALS = "describe('a', () => {});";
const namesIn = (found) =>
  Object.entries<object>(found).map(([root, each]) => [root, ...Object.keys(each)]);

test('a project gets a target for each tier that it has files for', () => {
  const found = targetsIn({
    'package.json': '{ "workspaces": ["a"] }',
    ...empty('a/package.json', 'a/vitest.config.ts', 'a/src/x.test.ts', 'a/x.load.test.ts'),
    ...empty('a/x.bench.ts', 'a/.mockgen.yaml'),
    ...empty('a/testdata/package.json', 'a/testdata/x.contract.test.ts'),
    ...empty('a/test/package.json', 'a/test/app.e2e-spec.ts'),
    ...empty('a/inner/project.json', 'a/inner/vite.config.mjs', 'a/inner/x.fuzz.spec.js'),
  });

  expect(namesIn(found)).toEqual([
    [
      ...['a', 'test:unit', 'test:e2e', 'test:load', 'test:flaky', 'test:bench'],
      ...['generate-mocks', 'check-mocks'],
    ],
    ['a/inner', 'test:fuzz', 'test:flaky'],
  ]);
  expect(found.a).toMatchObject({
    'test:unit': { cache: true },
    'test:load': { cache: false },
    'test:bench': { cache: false },
  });
});

test.for([
  [{ 'package.json': '{ "workspaces": { "packages": ["./libs/*/"] } }' }, 'libs/a'],
  [{ 'pnpm-workspace.yaml': "packages:\n  - 'libs/**'" }, 'libs/a'],
  [{ 'pnpm-workspace.yaml': "packages: ['libs/*', '!libs/a']" }, '.'],
  [{ 'libs/a/package.json': '{ "name": "a" }', 'libs/a/vitest.config.ts': '' }, 'libs/a'],
  [{ 'libs/a/package.json': '{ "name": "a" }' }, '.'],
  [{ 'libs/a/vitest.config.ts': '' }, '.'],
] as const)('with %j, a folder with a package.json belongs to %s', ([files, root]) => {
  const tests = { 'libs/a/package.json': '{}', 'libs/a/x.test.ts': GLOBALS };
  expect(Object.keys(targetsIn({ ...tests, ...files }))).toEqual([root]);
});

test.for([
  [{ 'a/x.spec.ts': GLOBALS }, 'x.spec.ts'],
  [{ 'a/x_test.ts': GLOBALS }, 'x_test.ts'],
  [{ 'a/x.spec.ts': GLOBALS, 'jest.config.ts': '', 'vitest.config.ts': '' }, 'x.spec.ts'],
  [{ 'a/x.spec.ts': "import { it } from 'vitest'", 'a/jest.config.cts': '' }, 'x.spec.ts'],
] as const)('without a config, a target names the tests of %j', ([files, name]) => {
  const { a } = targetsIn({ 'a/project.json': '', ...files });
  expect(a['test:unit'].options.env.KIT_PROBLEM).toContain(`\n  ${name}\n`);
});

test.for([
  { 'a/x.spec.ts': GLOBALS, 'a/jest.config.cts': '' },
  { 'a/x.spec.ts': GLOBALS, 'package.json': '{ "scripts": { "test": "mocha" } }' },
  { 'a/x.spec.ts': `import { describe } from 'node:test';\n${GLOBALS}` },
  { 'a/x.bench.ts': "import { bench } from 'vitest';" },
  { 'a/vitest.config.ts': '', 'a/ab-test.ts': 'export const variants = [];' },
] as Record<string, string>[])(
  'what is for another runner, or no test, gets no target: %j',
  (files) => {
    expect(targetsIn({ 'a/project.json': '', ...files })).toEqual({});
  },
);

test('a project whose only test has no tier gets a target, whose run will name it', () => {
  const files = { ...empty('a/project.json', 'a/vitest.config.ts'), 'a/__tests__/x.ts': GLOBALS };
  expect(targetsIn(files).a['test:unit'].command).toBe('vitest run --project unit');
});

test('a named input that leaves files out does not take them from the tests', () => {
  const files = empty('a/project.json', 'a/vitest.config.ts', 'a/x.test.ts');
  const namedInputs = { default: ['code'], code: [{ fileset: '!{projectRoot}/**/*.test.ts' }] };

  const { a } = targetsIn(files, { namedInputs });

  expect(a['test:unit'].inputs).toContain('{workspaceRoot}/a/**/*');
});

test('a project whose only tests are in its source gets a target', () => {
  const source = { 'a/add.ts': "if (import.meta.vitest) {\n  it('adds', () => {});\n}" };
  const { a } = targetsIn({ ...empty('a/project.json', 'a/vitest.config.ts'), ...source });
  expect(a['test:unit'].command).toBe('vitest run --project unit');
});

test.for([
  ['for (const n of [1, 2]) {\n  test(`a ${n}`, () => {});\n}', true],
  ['for (const name of names) {\n  it(name, () => {});\n}', true],
  ["cases.forEach((n) => it('a', () => {}));", true],
  ["export function contract() {\n  it('a', () => {});\n}", false],
  ["if (\n  /a/.test('a')\n) run();", false],
] as const)('%j counts as declaring tests: %s', ([text, isTest]) => {
  const files = { ...empty('a/project.json', 'a/vitest.config.ts'), 'a/x_test.ts': text };
  expect('a' in targetsIn(files)).toBe(isTest);
});

test('a tier depends on the tests and the prose that its own tests name', () => {
  const named = ['a/repo.spec.ts', 'b/cases.test.ts', 'docs/api.md', 'a/NOTES.md', 'Makefile'];
  const { a } = targetsIn({
    ...empty('a/project.json', 'a/vitest.config.ts', 'b/project.json', 'a/other.spec.ts', ...named),
    'a/repo.spec.ts': "import { cases } from '@shop/b/cases.test';",
    'a/pg.integration.test.ts': `import { suite } from './repo.spec.js';
      import notes from "./NOTES.md?raw";
      read(join(top, 'docs', 'api.md'), \`\${top}/Makefile\`);`,
  });
  const single = (tier) =>
    a[tier].inputs.flatMap((input) => /^{workspaceRoot}\/([^*]*)$/.exec(input)?.[1] ?? []).sort();

  expect(single('test:integration')).toEqual(named.sort());
  expect(single('test:unit')).toEqual(['b/cases.test.ts']);
});

test("a test outside the projects is named, since Nx's config at the top does not run it", () => {
  const found = targetsIn({
    'vitest.config.mts': "export default { test: { projects: ['**/vitest.config.{js,mts}'] } };",
    'tools/a.test.ts': GLOBALS,
  });
  expect(found['.']['test:unit'].options.env.KIT_PROBLEM).toContain('configs:\n  tools/a.test.ts');
});

import { expect, test } from 'vitest';
import { createNodes } from './plugin.js';
import { targetsOf } from './targets.js';

function targets(files: string[]) {
  const projects = createNodes[1](files).flatMap(([, result]) => Object.entries(result.projects));
  return Object.fromEntries(projects.map(([root, project]) => [root, project.targets]));
}

test('a project gets a target for each tier that it has files for', () => {
  const found = targets([
    ...[
      'package.json',
      'a/package.json',
      'a/vitest.config.ts',
      'a/src/x.test.ts',
      'a/x.load.test.ts',
      'a/x.bench.ts',
      'a/.mockgen.yaml',
    ],
    ...[
      'a/testdata/package.json',
      'a/testdata/x.e2e.test.ts',
      'a/inner/project.json',
      'a/inner/vite.config.mjs',
      'a/inner/x.fuzz.spec.js',
    ],
    ...['jest/package.json', 'jest/x.test.ts'],
  ]);

  expect(Object.entries(found).map(([root, each]) => [root, ...Object.keys(each)])).toEqual([
    ['a', 'test:unit', 'test:load', 'test:flaky', 'test:bench', 'generate-mocks', 'check-mocks'],
    ['a/inner', 'test:fuzz', 'test:flaky'],
  ]);
  expect(found.a).toMatchObject({
    'test:unit': { cache: true },
    'test:load': { cache: false },
    'test:bench': { cache: false },
  });
});

test('the workspace root can be the project', () => {
  expect(targets(['package.json', 'vitest.config.ts', 'x.test.ts'])).toHaveProperty([
    '.',
    'test:unit',
  ]);
});

test('a file for vitest bench gets no target', () => {
  const read = () => "import { bench } from 'vitest';";
  expect(targetsOf({ root: 'a', files: ['x.bench.ts'], shared: [], dependsOn: [], read })).toEqual(
    {},
  );
});

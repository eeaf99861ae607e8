import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matcherOf, patternsOf, sorterOf, TIERS } from './file-names.js';
import { straysIn } from './strays.js';

const includes = {
  unit: ['checks/*.ts'],
  integration: ['./test/integration', '**/*.int.test.ts'],
  e2e: ['test/e2e/**'],
};

test.for([
  ['a.test.ts', 'unit', 'unit'],
  ['a.int.test.ts', 'unit', 'integration'],
  ['test/app.e2e-spec.ts', 'e2e', 'e2e'],
  ['.hidden/a.int-test.mjs', 'integration', 'integration'],
  ['test/integration/deep/a.spec.ts', 'unit', 'integration'],
  ['test/integration/a.fuzz.test.ts', 'fuzz', 'integration'],
  ['test/integration/fixtures.ts', undefined, undefined],
  ['test/e2e/fixtures.ts', undefined, undefined],
  ['test/e2e/a.test.ts', 'unit', 'e2e'],
  ['checks/a.ts', undefined, 'unit'],
  ['checks/a.load.test.ts', 'load', 'load'],
  ['test/e2e/a.int.test.ts', 'unit', undefined],
  ['dist/a.test.js', undefined, undefined],
] as const)('%s is in %s, and with includes in %s', ([path, byName, withIncludes]) => {
  expect([sorterOf({})(path), sorterOf(includes)(path)]).toEqual([byName, withIncludes]);
});

test('a file with the name of a test is in exactly one tier, or is reported', () => {
  const rules = TIERS.map((tier) => patternsOf(tier, includes)).map(({ include, exclude }) => ({
    takes: matcherOf(include),
    leaves: matcherOf(exclude),
  }));
  const paths = fc
    .tuple(
      fc.constantFrom('', 'src/', 'checks/', 'test/e2e/', 'test/integration/'),
      fc.array(fc.constantFrom(...TIERS, 'int', '[id]'), { minLength: 1, maxLength: 3 }),
      fc.constantFrom('.test.ts', '-spec.ts', '_test.js', '.spec.tsx', '.tests.mts'),
    )
    .map(([folder, words, end]) => `${folder}a.${words.join('.')}${end}`);
  const tierOf = sorterOf(includes);
  const property = fc.property(paths, (path) => {
    const tiers = rules.filter(({ takes, leaves }) => takes(path) && !leaves(path));
    expect(tiers.length + straysIn([path], tierOf, () => "it('a')").length).toBe(1);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

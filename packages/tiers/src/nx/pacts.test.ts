import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { empty, targetsIn } from '../../test/infer.js';

const consumer = "import { contract as pair, match } from '@kit/contract';";
const provider = (options) =>
  `import {\n  verifyProvider,\n} from "@kit/contract";\nverifyProvider({ ${options}, start });`;
const after = (root, target = 'test:contract') => ({ projects: [`directory:${root}`], target });

/** The targets of projects a, b and c, by their roots. */
function wire(sources: Record<string, string>) {
  const configs = ['a', 'b', 'c'].flatMap((root) => [
    `${root}/project.json`,
    `${root}/vitest.config.ts`,
  ]);
  return targetsIn({ ...empty(...configs), ...sources });
}

const twoConsumers = { 'a/x.contract.test.ts': consumer, 'c/x.contract.test.ts': consumer };

test.for([
  ['', true],
  ['true', false],
] as const)("with CI=%j, a consumer's hash leaves out its pacts: %s", ([ci, isLeftOut], t) => {
  vi.stubEnv('CI', ci);
  t.onTestFinished(() => void vi.unstubAllEnvs());
  const { inputs } = wire(twoConsumers).a['test:contract'];
  expect(inputs.includes('!{projectRoot}/pacts/**/*')).toBe(isLeftOut);
});

test('a provider waits for the consumers that it names, and hashes their pacts', () => {
  const { a, b } = wire({
    ...twoConsumers,
    'b/x.contract.test.ts': provider("pacts: ['../a/pacts/']"),
  });

  expect(a['test:contract']).toMatchObject({
    cache: true,
    outputs: ['{projectRoot}/pacts'],
    dependsOn: [],
  });
  expect(b['test:contract']).toMatchObject({ cache: true, dependsOn: [after('a')] });
  expect(b['test:contract'].inputs).toEqual(
    expect.arrayContaining([
      { dependentTasksOutputFiles: '**/pacts/*.json' },
      '{workspaceRoot}/a/pacts/*',
    ]),
  );
});

test.for([
  'pacts: [folder]',
  'pacts: [`../${name}/pacts`]',
  "pacts: ['../a/pacts'].concat(more)",
  "pacts: ['/srv/pacts']",
  "pacts: ['../a/pacts'], broker",
  'broker: { url }',
])('%s waits for every consumer, and is never cached', (options) => {
  const { b } = wire({ ...twoConsumers, 'b/x.contract.test.ts': provider(options) });
  expect(b['test:contract']).toMatchObject({ cache: false, dependsOn: [after('a'), after('c')] });
});

test('a pact that no project writes is cached only if Nx can see it', () => {
  const verifying = { 'b/x.integration.test.ts': provider("pacts: ['../vendor/x.json']") };
  const seen = wire({ ...verifying, 'vendor/x.json': '' }).b['test:integration'];

  expect(seen).toMatchObject({
    cache: true,
    inputs: expect.arrayContaining(['{workspaceRoot}/vendor/x.json']),
  });
  expect(wire(verifying).b['test:integration'].cache).toBe(false);
});

test('two services that consume each other make no cycle', () => {
  const { a, b } = wire({
    'a/x.contract.test.ts': `${consumer}\n${provider("pacts: ['../b/pacts']")}`,
    'b/x.contract.test.ts': consumer,
    'b/test/verify.ts': provider("pacts: ['../a/pacts']"),
  });
  const write = 'write-pacts:contract';

  expect(a['test:contract'].dependsOn).toEqual([write, after('b', write)]);
  expect(b['test:contract'].dependsOn).toEqual([write, after('a', write)]);
  expect(a[write]).toMatchObject({
    dependsOn: [],
    options: { env: { KIT_PACTS: 'write' } },
    outputs: ['{projectRoot}/pacts'],
  });
});

test('a test that hides its role behind a library depends on every pact', () => {
  const { b } = wire({
    ...twoConsumers,
    'b/x.contract.test.ts': "import { check } from '@shop/testing';",
  });
  expect(b['test:contract'].dependsOn).toEqual([after('a'), after('c')]);
});

test('two tiers that write one folder are not cached', () => {
  const { a } = wire({
    'a/x.contract.test.ts': consumer,
    'a/x.test.ts': "import * as kit from '@kit/contract';\nkit.contract({});",
  });
  expect([a['test:contract'].cache, a['test:unit'].cache]).toEqual([false, false]);
});

test('whatever stands in the list, a cached provider hashes the pacts that it reads', () => {
  const item = fc.constantFrom(
    "'../a/pacts'",
    '"../c/pacts"',
    'path',
    '...more',
    "dir + '/a'",
    "'../a]'",
    '/* a */',
  );
  const property = fc.property(fc.array(item, { minLength: 1 }), (items) => {
    const { b } = wire({
      ...twoConsumers,
      'b/x.contract.test.ts': provider(`pacts: [${items.join(',\n')}]`),
    });
    const isPlain = items.every((one) => /^['"].*pacts['"]$/.test(one));
    expect(b['test:contract'].cache).toBe(isPlain);
    if (isPlain) expect(b['test:contract'].dependsOn).toHaveLength(new Set(items).size);
  });
  fc.assert(property, { seed: 1 });
});

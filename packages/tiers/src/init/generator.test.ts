import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { parse } from 'yaml';
import { beforeEach, expect, test, vi } from 'vitest';
import { workspace } from '../../test/workspace.js';
import init from './generator.js';
import { withoutClashes } from './makefile.js';

beforeEach(
  () =>
    void vi
      .spyOn(console, 'log')
      .mockImplementation(() => {})
      .mockClear(),
);

function after(before: Record<string, string>, root = import.meta.dirname) {
  const files = { ...before };
  init({
    root,
    isFile: (path) => path in files,
    children: (path) => [
      ...new Set(
        Object.keys(files)
          .filter((file) => path === '' || file.startsWith(`${path}/`))
          .map((file) => file.slice(path && path.length + 1).split('/')[0]!),
      ),
    ],
    exists: (path) => path in files,
    read: (path) => files[path] ?? null,
    write: (path, content) => void (files[path] = content),
  });
  return files;
}

test('sets up an empty workspace, and changes nothing the second time', () => {
  const files = after({});

  expect(JSON.parse(files['nx.json']!)).toEqual({ plugins: ['@kit/tiers/nx'] });
  expect(files.Makefile).toBe('include kit.mk\n');
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining(['kit.mk', '.github/workflows/test.yml']),
  );
  expect(after(files)).toEqual(files);
});

test('keeps what is there', () => {
  const own = {
    'nx.json': '{\n\t// ours\n\t"plugins": [\n\t\t"@nx/js"\n\t]\n}',
    Makefile: 'VERSION := 1\n.PHONY: test\ntest lint:\n\techo ours',
    '.github/workflows/test.yml': 'ours',
  };

  const files = after(own);

  expect(files['nx.json']).toBe(
    '{\n\t// ours\n\t"plugins": [\n\t\t"@nx/js",\n\t\t"@kit/tiers/nx"\n\t]\n}',
  );
  expect(files.Makefile).toBe(`${own.Makefile}\n\ninclude kit.mk\n`);
  expect(files['kit.mk']).toMatch(/^test-unit:/m);
  expect(files['kit.mk']).not.toMatch(/^(test|lint):/m);
  expect(files['.github/workflows/test.yml']).toBe('ours');
  expect(after(files)).toEqual(files);
});

test.for([
  '{ "plugins": [{ "plugin": "@kit/tiers/nx" }] }',
  '\uFEFF{ "plugins": ["@kit/tiers/nx",] }',
])('does not add the plugin again to %s', (text) => {
  expect(after({ 'nx.json': text })['nx.json']).toBe(text);
});

test('refuses a broken nx.json, naming the line', () => {
  expect(() => after({ 'nx.json': '{\n"plugins": [}' })).toThrow('nx.json:2:');
});

test('leaves out exactly the targets that a Makefile has', () => {
  const names = ['a', 'a-b', 'e2e'];
  const rules = names.map((name) => `${name}: ## x\n\ttrue`).join('\n\n');
  const property = fc.property(
    fc.subarray(names),
    fc.constantFrom(':', ' : x', '::', ':\r'),
    (own, colon) => {
      const makefile = [
        ...names.map((name) => `${name} := 1\n\t${name}: no\n# ${name}:`),
        ...own.map((name) => name + colon),
      ].join('\n');
      expect(withoutClashes(rules, makefile).left).toEqual(own);
    },
  );
  fc.assert(property, { seed: 1 });
});

const printed = () => vi.mocked(console.log).mock.calls.join('\n');
const GENERATED = `import { defineConfig } from 'vitest/config';

export default defineConfig(() => ({
  // test: { old: true },
  test: {
    globals: true,
  },
}));
`;

test("gives each project's config its tiers, and leaves the one that lists the projects", () => {
  const top = "import 'a';\nexport default { test: { projects: ['**/vitest.config.mts'] } };";
  const files = after({
    'vitest.config.mts': top,
    'api/project.json': '{}',
    'api/vitest.config.mts': GENERATED,
  });

  expect(files['api/vitest.config.mts']).toBe(
    `import { tiers } from '@kit/tiers';\n${GENERATED.replace('    globals', '    projects: tiers(),\n$&')}`,
  );
  expect([files['vitest.config.mts'], printed()]).toEqual([top, '']);
  expect(after(files)).toEqual(files);
});

test.for([
  [{}, 'create api/vitest.config.mts:\n\n  import { tiers }'],
  [{ 'api/jest.config.cts': '' }, 'The tests of api belong to another runner'],
  [{ 'api/vite.config.ts': 'export default shared;' }, 'test: { projects: tiers() },'],
  [
    { 'api/vitest.config.ts': GENERATED.replace('globals', 'globalSetup') },
    'tiers({ globalSetup: [/* moved here */] })',
  ],
] as const)('says what it cannot do for %j', ([more, message]) => {
  const own = { 'api/project.json': '{}', 'api/a.spec.ts': "it('a', () => {});", ...more };

  expect(after(own)).toMatchObject(own);
  expect(printed()).toContain(message);
});

test('has git ignore reports, but no source in a folder of that name', (t) => {
  const source = {
    'libs/reports/project.json': '{}',
    'apps/a/project.json': '{}',
    '.gitignore': 'node_modules',
  };
  const { root } = workspace(t, { '.gitignore': after(source)['.gitignore']! });
  const paths = [
    'reports/a',
    'apps/a/reports/a',
    'api/src/reports/a.ts',
    'libs/reports/a.ts',
    'apps/reports/project.json',
  ];
  const git = (...args: string[]) => execFileSync('git', args, { cwd: root, encoding: 'utf8' });

  git('init', '-q');

  expect(git('check-ignore', ...paths)).toBe('reports/a\napps/a/reports/a\n');
});

test.for([
  [{ 'pnpm-lock.yaml': '' }, 'pnpm/action-setup', 'pnpm install --frozen-lockfile'],
  [
    { 'package.json': '{ "packageManager": "yarn@4.0.0" }' },
    'corepack',
    'yarn install --immutable',
  ],
  [{ 'bun.lockb': '' }, 'setup-bun', 'bun install --frozen-lockfile'],
] as const)('the workflows follow %j', ([own, setUp, install]) => {
  const files = after({ ...own, 'nx.json': '{ "defaultBase": "origin/trunk" }' });
  const { on, jobs } = parse(files['.github/workflows/test.yml']!);

  expect(on.push.branches).toEqual(['trunk']);
  expect(jobs.unit.steps.slice(1, 4).map(({ uses, run }) => uses ?? run)).toEqual([
    expect.stringContaining(setUp),
    expect.stringContaining('setup-node'),
    install,
  ]);
  expect(files['kit.mk']).toContain('BASE ?= trunk');
  expect(Object.values(files).join()).not.toMatch(/\bnpm\b/);
});

test("without a default branch in nx.json, it is git's", (t) => {
  const { root } = workspace(t, {});
  execFileSync('git', ['init', '-qb', 'develop'], { cwd: root });
  expect(after({}, root)['kit.mk']).toContain('BASE ?= develop');
});

test('refuses an Nx that is too old', (t) => {
  const { root, write } = workspace(t, {});
  rmSync(`${root}/node_modules/nx`);
  write('node_modules/nx/package.json', { version: '21.6.0' });
  expect(() => after({}, root)).toThrow('or later, and this workspace has 21.6.0');
});

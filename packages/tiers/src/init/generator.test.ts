import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import init from './generator.js';
import { withoutClashes } from './makefile.js';

beforeEach(() => void vi.spyOn(console, 'log').mockImplementation(() => {}));

function after(before: Record<string, string>) {
  const files = { ...before };
  init({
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

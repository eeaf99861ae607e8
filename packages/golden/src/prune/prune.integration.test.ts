import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { IMPORTS, project } from '../../test/project.js';
import { main } from './command.js';

const printed: string[] = [];
beforeEach(() => {
  printed.length = 0;
  for (const method of ['log', 'error'] as const)
    vi.spyOn(console, method).mockImplementation((line) => void printed.push(line));
});
vi.setConfig({ testTimeout: 120_000 });

const holding = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [`testdata/${name}`, 'x']));
const unused = [
  'a.test.ts/old.golden.txt',
  'a.test.ts/used.2.golden.txt',
  'gone.test.ts/a.golden.bin',
];

test('removes what no test uses, and nothing else', (t) => {
  const kept = holding(
    'a.test.ts/used.golden.txt',
    'a.test.ts/skipped.named.golden.json',
    'a.test.ts/group--inner.golden.txt',
    'a.test.ts/skips-itself.golden.txt',
    'a.test.ts/known-bug.golden.txt',
    'a.test.ts/notes.txt',
    'a.test.ts/Mine.golden.txt',
    'b.engine.ts/other-config.golden.txt',
    'chart.js/a.golden.txt',
    'fixture/testdata/gone.test.ts/a.golden.txt',
    'loose.golden.txt',
  );
  const { root, stored } = project(t, {
    ...kept,
    ...holding(...unused),
    'b.engine.ts': '',
    'a.test.ts': `${IMPORTS}
      test('used', (t) => golden(t, 'x'));
      test.skip('skipped', () => {});
      describe.skip('group', () => { test('inner', () => {}); });
      test('skips itself', (t) => t.skip());
      test.fails('known bug', () => { throw new Error('early'); });`,
  });
  const elsewhere = project(t, holding('gone.test.ts/a.golden.txt'));
  symlinkSync(elsewhere.root, join(root, 'link'), 'junction');
  const before = stored();

  expect(main(['prune', '--check'], root)).toBe(1);
  expect(printed.filter((line) => line.startsWith('unused'))).toEqual(
    unused.map((name) => `unused ${join('testdata', name)}`),
  );
  expect(printed).toContain('Kept the files of b.engine.ts: vitest did not run it.');
  expect(stored()).toEqual(before);

  expect(main(['prune'], root)).toBe(0);
  expect(stored()).toEqual(Object.keys(kept).sort());
  expect(elsewhere.stored()).toHaveLength(1);
});

test.for([
  ['a failure', `test('new', (t) => golden(t, 'x'));`, '{}', 'did not pass'],
  ['.only', `test.only('a', () => {});`, '{}', 'did not pass'],
  ['a filter', `test('a', () => {});`, `{ testNamePattern: 'a' }`, 'the run was partial'],
])('removes and writes nothing after %s', ([, source, config, message], t) => {
  const { root, stored } = project(t, {
    ...holding(...unused),
    'a.test.ts': IMPORTS + source!,
    'vitest.config.mjs': `export default { test: ${config} };`,
  });
  expect(main(['prune'], root)).toBe(1);
  expect(printed.join()).toContain(message);
  expect(stored()).toHaveLength(unused.length);
});

test('runs each project of a monorepo with its own config', (t) => {
  const { root } = project(t, {
    'app/vitest.config.mjs': `export default { test: { env: { VALUE: 'x' } } };`,
    'app/a.test.ts': `${IMPORTS} test('used', (t) => golden(t, process.env.VALUE));`,
    'app/testdata/a.test.ts/used.golden.txt': 'x',
  });
  expect(main(['prune', '--check'], root)).toBe(0);
  expect(printed).toEqual(['Found no unused golden file.']);
});

test('wrong use is refused', (t) => {
  const { root } = project(t);
  expect(() => main([], root)).toThrow('The only command is prune');
  expect(() => main(['prune', '--', '-t', 'a'], root)).toThrow('takes no filter');
  expect(() => main(['prune', '--config', 'a.ts'], root)).toThrow('no config file a.ts');
  expect(main(['--help'], root)).toBe(0);
});

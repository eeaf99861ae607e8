import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { PORTS, project, tsconfig } from '../../test/project.js';
import { quote } from '../syntax.js';

vi.setConfig({ testTimeout: 30_000 });

const lib = ['es2015'];
const importsOf = (code: string) =>
  code.split('\n').filter((line) => line.startsWith('import type'));

test.for([
  [{ module: 'nodenext' }, 'ports.ts', '../ports.js'],
  [{ module: 'node16' }, 'ports.mts', '../ports.mjs'],
  [{ module: 'nodenext' }, 'ports.d.ts', '../ports.js'],
  [{ module: 'nodenext', rewriteRelativeImportExtensions: true }, 'ports.ts', '../ports.ts'],
  [{ module: 'esnext', moduleResolution: 'bundler' }, 'ports.ts', '../ports'],
  [
    { module: 'commonjs', moduleResolution: 'node10', ignoreDeprecations: '6.0' },
    'ports.ts',
    '../ports',
  ],
] as const)('under %j, %s is imported as %s', async ([options, file, specifier], t) => {
  const p = project(t, { 'tsconfig.json': tsconfig({ ...options, lib }), [file]: PORTS });
  await p.generate('--name=Mailer', '--template=funcs', file);

  expect(importsOf(p.read('mocks/mailer.mock.ts'))).toEqual([
    `import type { Mailer } from '${specifier}';`,
  ]);
  expect(p.compile()).toBe('');
});

test('a source can be an alias of tsconfig paths', async (t) => {
  const paths = { '@app/*': ['./src/*'] };
  const p = project(t, {
    'tsconfig.json': tsconfig({ module: 'preserve', paths }),
    'src/ports.ts': PORTS,
  });
  await p.generate('--name=Mailer', '@app/ports');

  expect(importsOf(p.read('src/mocks/mailer.mock.ts'))).toEqual([
    "import type { Mailer } from '@app/ports';",
  ]);
});

test('references are followed unbuilt, and another project is imported by its alias', async (t) => {
  const options = { module: 'preserve', composite: true, outDir: 'dist' };
  const p = project(t, {
    'lib/tsconfig.json': tsconfig(options),
    'lib/base.ts':
      'export interface Base { close(): Promise<void> }\nexport interface Row { id: 1 }',
    'lib/dist/base.d.ts': 'export interface Base { stale(): void }',
    'app/tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'app/tsconfig.app.json': tsconfig(
      { ...options, paths: { '@lib/*': ['../lib/*'] } },
      { references: [{ path: '../lib' }] },
    ),
    'app/store.ts':
      "import { Base, Row } from '@lib/base';\nexport interface Store<T extends Row> extends Base { row: T }",
    'app/.mockgen.yaml':
      'dir: .\nfilename: all.ts\npackages: { ./store.ts: { interfaces: { Store: } }, ../lib: { interfaces: { Base: } } }',
  });
  await p.generate('--config=app/.mockgen.yaml');

  expect(importsOf(p.read('app/all.ts'))).toEqual([
    "import type { Store } from './store';",
    "import type { Base } from '@lib/base';",
    "import type { Row } from '@lib/base';",
  ]);
  expect(p.read('app/all.ts')).toContain("['close', 'async'],\n    ['row', 'property']");
});

test('default exports of CommonJS packages, and types that they hide', async (t) => {
  const p = project(t, {
    'tsconfig.json': tsconfig({ lib }),
    'node_modules/one/package.json': '{ "name": "one" }',
    'node_modules/one/index.d.ts':
      "import { Row } from './row';\nexport default class One<T extends Row> { get(): T }",
    'node_modules/one/row.d.ts': 'export interface Row { id: 1 }',
    'node_modules/two/package.json': '{ "name": "two" }',
    'node_modules/two/index.d.ts':
      'declare namespace Two { interface Options { a: 1 } }\ndeclare class Two<T extends Two.Options> { get(): T }\nexport = Two;',
    '.mockgen.yaml':
      'template: funcs\nall: true\nfilename: "{{.PackageName}}.ts"\npackages: { one: , two: }',
  });
  await p.generate();

  expect(p.added()).toEqual(['mocks/one.ts', 'mocks/two.ts']);
  expect(p.read('mocks/one.ts')).toContain("import type { Row } from 'one/row.js';");
  expect(p.read('mocks/two.ts')).toContain('mockTwo<T extends Two.Options>');
  expect(p.compile()).toBe('');
});

test('replace-type swaps the mocked type too, and an idle rule is pointed out', async (t) => {
  const p = project(t, { 'ports.ts': PORTS, 'new.ts': 'export interface Post { post(): void }' });
  const run = (from: string) =>
    p.run([
      '--name=Mailer',
      'ports.ts',
      '--print',
      `--replace-type=./ports.ts#${from}=./new.ts#Post`,
    ]);

  expect((await run('Mailer')).stdout).toMatch(/\['post', 'method'\][^]*mockMailer\([^]*\): Post/);
  expect((await run('UserRepository')).stderr).toContain('that rule has no effect');
});

test('any text survives as a string literal, on one line', () => {
  const unit = fc.oneof(
    fc.constantFrom('\\', '"', "'", '\n', '\u2028', '\ud800'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  const property = fc.property(fc.string({ unit }), (text) => {
    expect(runInNewContext(quote(text))).toBe(text);
    expect(quote(text)).toMatch(/^.*$/);
  });

  fc.assert(property, { seed: 1 });
});

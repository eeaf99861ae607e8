import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { UsageError } from '@kit/core';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { ALL_OF_SRC, PORTS, project } from '../../test/project.js';
import { schema } from '../../test/schema.js';
import { KEY_NAMES } from './keys.js';
import { readConfig } from './read.js';

const at = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const validate = new Ajv({ allowUnionTypes: true }).compile(schema());

test('a config and mocks of format 1 still open, and are still its own', async (t) => {
  const p = project(t, {});
  cpSync(at('testdata/format-1'), p.path('.'), { recursive: true });
  p.write({ 'src/ports.ts': p.read('src/ports.ts').replaceAll('Mailer', 'MailSender') });
  await p.generate();

  expect(p.added().filter((file) => file.includes('mocks/'))).toEqual([
    'src/mocks/mail-sender.mock.ts',
    'src/mocks/repository.mock.ts',
  ]);
  expect(p.read('src/mocks/repository.mock.ts')).toMatch(
    /© Example[^]*mockRows<T extends WideRow>[^]*mockRowsAgain</,
  );
  expect(validate(parse(p.read('.mockgen.yaml'), { merge: true }))).toBe(true);
});

test('schema.json follows the table of keys', () => {
  if (process.env['KIT_WRITE_SCHEMA']) writeFileSync(at('schema.json'), JSON.stringify(schema()));

  expect(
    JSON.parse(readFileSync(at('schema.json'), 'utf8')),
    'Run with KIT_WRITE_SCHEMA=1, then make format',
  ).toEqual(schema());
});

test('the reader and the schema agree on any config, and a refusal has a line', (t) => {
  const p = project(t, {});
  const key = fc.constantFrom(
    'all',
    'dir',
    'exclude',
    'log-level',
    'config',
    'configs',
    'interfaces',
    'other',
  );
  const value = fc.constantFrom<unknown>(true, 'warn', '', 1, null, [], ['a'], {});
  const junk = fc.dictionary(key, value, { maxKeys: 1 });
  const withJunk = (model: Record<string, fc.Arbitrary<unknown>>) =>
    fc
      .tuple(
        fc.record(model, { requiredKeys: [] }),
        fc.oneof({ weight: 3, arbitrary: fc.constant({}) }, { weight: 1, arbitrary: junk }),
      )
      .map(([a, b]) => ({ ...a, ...b }));
  const named = withJunk({ config: junk, configs: fc.array(junk, { maxLength: 2 }) });
  const source = withJunk({ config: junk, interfaces: fc.record({ A: named }) });
  const verdicts = new Set();
  const property = fc.property(withJunk({ packages: fc.record({ pg: source }) }), (config) => {
    p.write({ c: stringify(config) });
    let isRead = true;
    try {
      readConfig(p.path('c'), 'c', {});
    } catch (error) {
      expect(error).toBeInstanceOf(UsageError);
      expect((error as Error).message).toMatch(/^c:\d+: /);
      isRead = false;
    }
    verdicts.add(isRead);
    expect(isRead).toBe(validate(config));
  });

  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(verdicts.size).toBe(2);
});

test('precedence is interface, package, flag, variable, top level', async (t) => {
  const p = project(t, {
    '.mockgen.yml': `dir: top
filename: top.ts
mockname: top
tsconfig: top.json
boilerplate-file: top.txt
packages:
  ./src:
    config: { dir: package, filename: package.ts }
    interfaces:
      Mailer:
        config: { dir: interface }
`,
    'src/ports.ts': PORTS,
  });
  const env = {
    MOCKGEN_DIR: 'env',
    MOCKGEN_FILENAME: 'env.ts',
    MOCKGEN_MOCKNAME: 'env',
    MOCKGEN_TSCONFIG: 'tsconfig.json',
  };
  const flags = ['--dir=flag', '--filename=flag.ts', '--mockname=flag'];
  const { stdout } = await p.run(['showconfig', '--name', 'Mailer', ...flags], { env, cwd: 'src' });

  expect(stdout.replace(/ +/g, ' ').split('\n')).toEqual(
    expect.arrayContaining([
      'Mailer (../.mockgen.yml:10) gives flag in ../interface/package.ts',
      ' dir: "interface" # ../.mockgen.yml:11',
      ' filename: "package.ts" # ../.mockgen.yml:8',
      ' mockname: "flag" # --mockname',
      ' tsconfig: "tsconfig.json" # MOCKGEN_TSCONFIG',
      ' boilerplate-file: "top.txt" # ../.mockgen.yml:5',
      ' template: "mock" # default',
    ]),
  );
  const whole = (await p.run(['showconfig'])).stdout;
  expect(whole).toMatch(
    /^top level[^]*"top"[^]*package \.\/src[^]*"package"[^]*Mailer of[^]*"interface"/,
  );
  expect(KEY_NAMES.filter((key) => !whole.includes(` ${key}: `))).toEqual([]);
});

test('variables give switches and lists, and a stray one is pointed out', async (t) => {
  const p = project(t, { 'other.yaml': ALL_OF_SRC });
  const env = {
    MOCKGEN_CONFIG: 'other.yaml',
    MOCKGEN_ALL: 'TRUE',
    MOCKGEN_EXCLUDE: 'a, {b,c}',
    MOCKGEN_DRI: 'x',
  };
  const { stdout, stderr } = await p.run(['showconfig', '--no-recursive'], { env });

  expect(stdout).toMatch(
    /all: true +# MOCKGEN_ALL\n +recursive: false +# --no-recursive\n +exclude: \["a","\{b,c\}"\]/,
  );
  expect(stderr).toBe(
    'warning: MOCKGEN_DRI is not a setting, and is ignored. Did you mean "MOCKGEN_DIR"?\n',
  );
  expect((await p.run([], { env: { ...env, MOCKGEN_ALL: 'on' } })).stderr).toBe(
    'MOCKGEN_ALL: "on" is not true or false.',
  );
});

test('a config is read as people save it', async (t) => {
  const p = project(t, { '.mockgen.yaml': ALL_OF_SRC });
  const plain = await p.run(['showconfig']);
  p.write({
    '.mockgen.yaml': Buffer.from(`\uFEFF${ALL_OF_SRC.trim().replaceAll('\n', '\r\n')}`, 'utf16le'),
  });

  expect(await p.run(['showconfig'])).toEqual({ ...plain, code: 0 });
});

describe('refuses, with the line', () => {
  const bomb = Array.from(
    { length: 15 },
    (_, n) => `  - &a${n + 1} { <<: [*a${n}, *a${n}, *a${n}] }`,
  ).join('\n');

  test.for([
    ['all: true\nfilname: a.ts', '2: there is no key "filname" here. Did you mean "filename"?'],
    ['pakages:', '1: there is no key "pakages" here. Did you mean "packages"?'],
    [
      'packages:\n  pg:\n    interface:',
      '3: pg has no key "interface". Did you mean "interfaces"?',
    ],
    ['packages:\n  pg:\n    all: true', '3: all is a setting. Put it under "config:".'],
    ['packages:\n  pg:\n    interfaces: [Pool]', '3: interfaces must be a map'],
    ['packages:\n  pg:\n    config: { log-level: warn }', '3: log-level has no effect here'],
    ['packages:\n  pg:\n  pg:', '3: "pg" is already set at .mockgen.yaml:2'],
    [
      '\ndir: "{{.InterfaceDri}}"',
      '2: dir: there is no variable ".InterfaceDri" here. Did you mean ".InterfaceDir"?',
    ],
    ['mockname: "{{.MockName}}"', '1: mockname: there is no variable ".MockName" here.'],
    ['dir: "mocks/{{.InterfaceDir}}"', '1: dir: .InterfaceDir is absolute.'],
    ['dir: {{.InterfaceDir}}/mocks', /1: not valid YAML.*Quote text that starts with \{\{/],
    ['dir: {{.InterfaceDir}}', '1: dir must be text. Put it in quotes.'],
    ['dir:', '1: dir is empty.'],
    ['all:\u00a0true\ndir: a', 'The line has a no-break space.'],
    ['include-regex: "(a"', '1: include-regex: Invalid regular expression'],
    ['all: yes', '1: all must be true or false'],
    ['exclude: legacy', '1: exclude must be a list'],
    ['exclude: [*.ts]', '1: there is no anchor &.ts. Quote text that starts with *.'],
    ['template: func', 'Did you mean "funcs"?'],
    ['log-level: warning', 'Did you mean "warn"?'],
    ['replace-type: [A=B]', '1: replace-type: write "A=B" as source#Type=source#Type.'],
    ['', '1: nothing to mock.'],
    ['all: true\n---\nall: false', '2: not valid YAML. A config is one document.'],
    ['&a\n<<: *a', '<< is nested more than 20 deep'],
    [`<<:\n  - &a0 { all: true }\n${bomb}`, 'aliases expand to over 200000 entries'],
    [`dir: ${'['.repeat(20_000)}`, '1: not valid YAML'],
    ['#'.repeat(2 ** 20 + 1), '1 MiB at most'],
  ] as const)('bad config %#', async ([config, problem], t) => {
    const { code, stderr } = await project(t, { '.mockgen.yaml': config }).run();

    expect(stderr).toMatch(/^\.mockgen\.yaml:/);
    expect(stderr).toMatch(problem);
    expect(code).toBe(2);
  });
});

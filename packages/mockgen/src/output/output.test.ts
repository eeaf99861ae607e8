import { mkdirSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { ALL_OF_SRC, PORTS, project } from '../../test/project.js';
import { asComment } from './boilerplate.js';

vi.setConfig({ testTimeout: 30_000 });

const FILES = { '.mockgen.yaml': ALL_OF_SRC, 'src/ports.ts': PORTS };
const [MAILER, USERS] = ['src/mocks/mailer.mock.ts', 'src/mocks/user-repository.mock.ts'];
const RENAMED = { 'src/ports.ts': PORTS.replace('Mailer', 'Post').replace('find', 'get') };

test('the output is the same in any folder, from any line ends and in any order', async (t) => {
  const generic = 'export interface G<T extends {\n  a: 1;\n}> { a: T; b(): void }\n';
  const config = (names: string) =>
    `filename: all.ts\npackages: { ./src: { interfaces: { ${names} } } }`;
  const a = project(t, {
    '.mockgen.yaml': config('G: , Mailer: '),
    'src/ports.ts': generic + PORTS,
  });
  const b = project(t, {
    '.mockgen.yaml': config('Mailer: , G: '),
    'src/ports.ts': (PORTS + generic).replaceAll('\n', '\r\n'),
  });
  await a.generate();
  await b.run([], { cwd: 'src' });

  expect(b.read('src/mocks/all.ts')).toBe(a.read('src/mocks/all.ts'));
});

test('every variable has its value', async (t) => {
  const dir =
    '{{.ConfigDir}}/out/{{.InterfaceDirRelative}}/{{base .InterfaceDir}}/{{.PackagePath}}';
  const filename = '{{.PackageName}}-{{.MockName}}-{{.InterfaceName}}-{{base .InterfaceFile}}';
  const p = project(t, { 'src/a/ports.ts': PORTS });
  for (const source of ['src/a/ports.ts', 'src/a'])
    await p.generate('--name=Mailer', source, '--dir', dir, '--filename', filename);

  expect(p.added()).toEqual([
    'out/src/a/a/src/a/a-mockMailer-Mailer-ports.ts',
    'out/src/a/a/src/a/ports/ports-mockMailer-Mailer-ports.ts',
  ]);
});

test('--check and --dry-run list what a run then changes', async (t) => {
  const p = project(t, FILES);
  await p.generate();
  p.write(RENAMED);
  const post = 'src/mocks/post.mock.ts';

  expect(await p.run(['--check'])).toEqual({
    code: 1,
    stdout: `orphaned: ${MAILER}\nmissing: ${post}\nstale: ${USERS}\n`,
    stderr: '3 files out of date. Run kit-mockgen, and commit the result.\n',
  });
  expect(await p.run(['--dry-run'])).toMatchObject({
    code: 0,
    stdout: `would delete ${MAILER}\nwould create ${post}\nwould update ${USERS}\n`,
  });
  expect((await p.run(['--print'])).stdout).toContain('mockPost');
  expect(p.added()).toEqual([MAILER, USERS]);

  expect((await p.run()).stderr).toBe(`deleted ${MAILER}\n2 mocks in 2 files: 3 files changed.\n`);
  expect([p.added(), (await p.run(['--check'])).code]).toEqual([[post, USERS], 0]);
});

test('line ends are no difference, and an unchanged file is not touched', async (t) => {
  const p = project(t, FILES);
  await p.generate();
  p.write({ [MAILER]: `\uFEFF${p.read(MAILER).replaceAll('\n', '\r\n')}` });
  const { ino } = statSync(p.path(MAILER));

  expect((await p.run(['--check'])).code).toBe(0);
  await p.generate();
  expect(statSync(p.path(MAILER)).ino).toBe(ino);
});

test('a config takes over mocks that were moved, or made without one', async (t) => {
  const p = project(t, FILES);
  await p.generate('--all', 'src');
  await p.generate();
  expect((await p.run(['--all', 'src'])).stderr).toContain('was generated for another config');

  renameSync(p.path('src'), p.path('old'));
  mkdirSync(p.path('src'));
  renameSync(p.path('old'), p.path('src/moved'));
  await p.generate();
  expect(p.read('src/moved/mocks/mailer.mock.ts')).toContain("by '../../../.mockgen.yaml'");
});

describe('pruning', () => {
  test('spares copies, and the mocks of another config or of none', async (t) => {
    const p = project(t, { ...FILES, 'other.yaml': `filename: other.ts\n${ALL_OF_SRC}` });
    await p.generate();
    await p.generate('--config=other.yaml');
    await p.generate('--all', 'src', '--filename=loose.ts');
    p.write({
      'src/mocks/mine.ts': p.read(MAILER),
      'dist/mocks/mailer.mock.js': p.read(MAILER),
      ...RENAMED,
    });
    const before = p.added();
    await p.generate();

    expect(before.filter((file) => !p.added().includes(file))).toEqual([MAILER]);
  });

  test('reaches a tree beside the config', async (t) => {
    const p = project(t, {
      'app/.mockgen.yaml': `dir: ../mocks/{{.InterfaceName}}\nfilename: m.ts\n${ALL_OF_SRC}`,
      'app/src/ports.ts': PORTS,
    });
    await p.run([], { cwd: 'app' });
    p.write({ 'app/src/ports.ts': RENAMED['src/ports.ts'] });
    await p.run([], { cwd: 'app' });

    expect(p.added()).toEqual(['mocks/Post/m.ts', 'mocks/UserRepository/m.ts']);
  });

  test('is left out by --name, which updates only that type', async (t) => {
    const p = project(t, FILES);
    await p.generate();
    p.write(RENAMED);
    await p.generate('--name=UserRepository');

    expect([p.added(), p.read(USERS).includes("'get'")]).toEqual([[MAILER, USERS], true]);
    expect((await p.run(['--name=Pots'])).stderr).toContain('Did you mean "Post"?');
  });
});

describe('writes nothing', () => {
  test('over a hand-written file', async (t) => {
    const mine = '// Mine, unlike:\n// Code generated by kit-mockgen. DO NOT EDIT.\n';
    const p = project(t, { ...FILES, [USERS]: mine });

    expect(await p.run()).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`${USERS} was not written by kit-mockgen`),
    });
    expect([p.added(), p.read(USERS)]).toEqual([[], mine]);
  });

  test("over another config's file, or through a link", async (t) => {
    const p = project(t, { ...FILES, 'other.yaml': ALL_OF_SRC });
    await p.generate('--config=other.yaml');
    expect((await p.run()).stderr).toContain('was generated for another config');

    rmSync(p.path(MAILER));
    symlinkSync(p.path('src/ports.ts'), p.path(MAILER));
    expect((await p.run()).stderr).toContain('it is a folder or a link');
  });

  test('if the disk refuses one file', async (t) => {
    const p = project(t, FILES);
    await p.generate();
    const before = p.read(MAILER);
    // The first mock takes the name of the second one's folder.
    const { code, stderr } = await p.run([
      '--filename',
      '{{if eq .InterfaceName "Mailer"}}a.ts{{else}}a.ts/b.ts{{end}}',
    ]);

    expect([code, stderr]).toEqual([2, expect.stringContaining('No file was changed.')]);
    expect([p.added(), p.read(MAILER)]).toEqual([[MAILER, USERS], before]);
  });

  test.for([
    [
      'filename: a.ts\nmockname: m',
      /:4: two mocks in src\/mocks\/a.ts are named m: Mailer of .* and UserRepository of .*"m2"/,
    ],
    [
      'mockname: "{{.InterfaceName}}(); evil"',
      ':1: mockname, for Mailer: "Mailer(); evil" cannot be the name of a function.',
    ],
    ['mockname: delete', 'cannot be the name'],
    ['filename: a.js', 'must end in .ts'],
    ['filename: "a\\n.ts"', 'control character'],
    ['filename: "{{if eq .InterfaceName `Mailer`}}A{{else}}a{{end}}.ts"', 'differ only in case'],
    [
      'filename: "{{matchString `(` .MockName}}"',
      ':1: filename, for Mailer: Invalid regular expression',
    ],
    ['dir: node_modules/x', 'cannot be kept in node_modules'],
    ['template: ./gone.js', ':1: there is no template ./gone.js'],
    ['boilerplate-file: gone.txt', ':1: cannot read the boilerplate-file gone.txt'],
  ] as const)('with %s', async ([settings, problem], t) => {
    const p = project(t, { ...FILES, '.mockgen.yaml': `${settings}\n${ALL_OF_SRC}` });
    const { code, stderr } = await p.run();

    expect(stderr).toMatch(problem);
    expect([code, p.added()]).toEqual([2, []]);
  });

  test('where two templates would share a file', async (t) => {
    const configs =
      '    interfaces:\n      Mailer:\n        configs: [{ mockname: a }, { template: funcs }]';
    const p = project(t, { ...FILES, '.mockgen.yaml': ALL_OF_SRC + configs });

    expect((await p.run()).stderr).toContain('which has another template');
  });
});

test.for([
  ['/* A\n * B */\n// C\n', '/* A\n * B */\n// C\n\n'],
  ['A\r\n\r\nB\u2028run()', '// A\n//\n// B\n// run()\n\n'],
  ['/* A */ run() /* B */', '// /* A */ run() /* B */\n\n'],
  ['/* open', '// /* open\n\n'],
  ['\n', ''],
])('the boilerplate %j stays a comment', ([text, comment]) => {
  expect(asComment(text!)).toBe(comment);
});

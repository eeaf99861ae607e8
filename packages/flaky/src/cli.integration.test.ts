import { exec } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test, vi, type TestContext } from 'vitest';
import { main } from './cli.js';

vi.setConfig({ testTimeout: 300_000 });

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Makes a copy of the planted suite the working folder. */
function planted(t: TestContext, files: string) {
  const [folder, before] = [mkdtempSync(join(tmpdir(), 'kit-flaky-test-')), process.cwd()];
  cpSync(here('../testdata/planted'), folder, { recursive: true });
  symlinkSync(here('../../../node_modules'), join(folder, 'node_modules'));
  process.chdir(folder);
  for (const [name, value] of Object.entries({
    PLANTED: files,
    SCRATCH: folder,
    NO_COLOR: '1',
    FORCE_COLOR: undefined,
    KIT_FLAKY_RUN: undefined,
  }))
    vi.stubEnv(name, value);
  const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  t.onTestFinished(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });
  return async (...args: string[]) => {
    printed.mockClear();
    const code = await main(['--json', 'out.json', '--seed', '1', ...args]);
    return {
      code,
      text: printed.mock.calls.join(''),
      ...JSON.parse(readFileSync('out.json', 'utf8')),
    };
  };
}

function shell(line: string) {
  return new Promise<{ code: number; output: string }>((resolve) => {
    exec(line, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}

function quarantine(name: string, expires: string, file = 'kinds.js') {
  writeFileSync(
    'quarantine.yaml',
    JSON.stringify({ tests: [{ file, name, reason: 'known', expires }] }),
  );
}

test('gives each planted test its verdict, and a command that repeats it', async (t) => {
  const { code, tests } = await planted(t, 'kinds.js')('--runs', '4', '--markdown', 'out.md');

  expect(code).toBe(1);
  expect(Object.fromEntries(tests.map(({ name, verdict }) => [name, verdict]))).toEqual({
    stable: 'stable',
    broken: 'broken',
    flaky: 'flaky',
    'hides behind its own retry': 'broken',
    "it's a (cart) > polluter": 'stable',
    "it's a (cart) > victim": 'order-dependent',
    'with a broken hook > never starts': 'broken',
  });
  const named = (part: string) => tests.find(({ name }) => name.endsWith(part));
  expect(named('flaky')).toMatchObject({
    failures: 2,
    runs: 4,
    error: expect.stringContaining('bad luck'),
  });
  expect(named('victim').polluter).toEqual({ file: 'kinds.js', name: "it's a (cart) > polluter" });
  expect(readFileSync('out.md', 'utf8')).toContain('### order-dependent');
  expect(await shell(named('victim').command)).toEqual({
    code: 1,
    output: expect.stringMatching(/1 failed \| 1 passed/),
  });
  expect(await shell(named('flaky').command)).toEqual({
    code: 1,
    output: expect.stringContaining('bad luck'),
  });
});

test('names a polluter in another file', async (t) => {
  const { tests } = await planted(t, 'across-*.js')('--runs', '3');
  expect(tests[1]).toMatchObject({
    verdict: 'order-dependent',
    polluter: { file: 'across-polluter.js' },
  });
});

test('passes a stable suite, and merges its reports', async (t) => {
  const run = planted(t, 'trouble.js');
  expect(await run('--runs', '2')).toMatchObject({
    code: 0,
    text: expect.stringContaining('2 clean runs miss a 5% flake 90%'),
  });

  expect(await main(['merge', 'out.json', 'out.json', '--json', 'both.json'])).toBe(0);
  expect(JSON.parse(readFileSync('both.json', 'utf8')).tests).toMatchObject([
    { package: 'planted', runs: 4 },
  ]);
});

test.for([
  ['load', [], 'trouble.js failed to load: cannot load'],
  ['skip', [], 'No test ran'],
  ['rejection', [], 'nobody awaits this'],
  ['kill', [], 'vitest ended with SIGKILL'],
  ['hang', ['--timeout', '3s'], 'was stopped after 3 s'],
  ['no files', ['--', 'nothing'], 'No test files found'],
] as const)('a run in trouble is never a pass: %s', async ([trouble, args, problem], t) => {
  const run = planted(t, 'trouble.js');
  vi.stubEnv('TROUBLE', trouble);
  expect(await run('--runs', '1', ...args)).toMatchObject({
    code: 1,
    problems: [expect.stringContaining(problem)],
  });
});

test.for([
  ['broken', '9999-01-01', 'kinds.js', 0, 'uarantined'],
  ['broken', '2020-01-01', 'kinds.js', 1, 'expired on 2020-01-01'],
  ['brokn', '9999-01-01', 'kinds.js', 1, 'did you mean "broken"?'],
  ['broken', '9999-01-01', 'gone.js', 1, 'does not exist'],
] as const)(
  'an entry for %s until %s in %s gives %d, in vitest and in kit-flaky',
  async ([name, expires, file, code, said], t) => {
    const run = planted(t, 'kinds.js');
    const tests = code === 0 ? '^(stable|broken)$' : '^stable$';
    quarantine(name, expires, file);

    expect(await shell(`node_modules/.bin/vitest run --reporter=default -t '${tests}'`)).toEqual({
      code,
      output: expect.stringContaining(said),
    });
    expect(await run('--runs', '1', '--', '-t', tests)).toMatchObject({
      code,
      text: expect.stringContaining(said),
    });
  },
);

test.for([
  ['--runs 0', 'Give a whole number from 1 up'],
  ['--timeout soon', 'not a duration'],
  ['--rnus 3', "Unknown option '--rnus'"],
  ['--quarantine none.yaml', 'none.yaml'],
  ['merge package.json', 'not a kit-flaky report of version 1'],
  ['replay --seed 1 --test nothing', "--test takes '<file> > <name>'"],
] as const)('%s is wrong use', async ([args, message], t) => {
  planted(t, 'kinds.js');
  const { code, output } = await shell(`node_modules/.bin/kit-flaky ${args}`);

  expect([code, output]).toEqual([2, expect.stringContaining(message)]);
  expect(output).not.toContain('    at ');
});

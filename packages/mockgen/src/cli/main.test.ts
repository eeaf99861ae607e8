import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { ALL_OF_SRC, PORTS, project } from '../../test/project.js';

vi.setConfig({ testTimeout: 60_000 });

test('init writes a config that works, once', async (t) => {
  const p = project(t, { 'src/deep/ports.ts': PORTS });
  await p.generate('init');
  await p.generate();

  expect(p.read('.mockgen.yaml')).toContain('$schema=node_modules/@kit/mockgen/schema.json');
  expect(p.added()).toEqual([
    '.mockgen.yaml',
    'src/deep/mocks/mailer.mock.ts',
    'src/deep/mocks/user-repository.mock.ts',
  ]);
  expect((await p.run(['init'])).stderr).toBe(
    '.mockgen.yaml: it exists already. Edit it, or delete it first.',
  );
});

test('init takes a source, names and settings', async (t) => {
  const p = project(t, { 'a: #b/ports.ts': PORTS });
  await p.generate('init', 'a: #b/ports.ts', '--name=Mailer', '--dir=test');
  await p.generate();

  expect(p.added()).toEqual(['.mockgen.yaml', 'test/mailer.mock.ts']);
});

test.for([
  [['--chek'], 'there is no option --chek. Did you mean "--check"?'],
  [['--check', '--print'], '--check and --print do not go together'],
  [['shwoconfig'], 'Did you mean "showconfig"?'],
  [['--all', '.', '--config=a.yaml'], 'a source or --config, but not both'],
  [['--config=gone.yaml'], 'gone.yaml: there is no such config'],
  [['--config=.'], 'EISDIR'],
  [['init', './gone'], 'there is no file or folder ./gone'],
  [[], 'there is no .mockgen.yaml here or above. Run kit-mockgen init'],
] as const)('refuses %j', async ([args, problem], t) => {
  expect(await project(t, {}).run([...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(problem),
  });
});

test('refuses to choose between two configs', async (t) => {
  const p = project(t, { '.mockgen.yaml': ALL_OF_SRC, '.mockgen.yml': ALL_OF_SRC });

  expect((await p.run()).stderr).toContain('Keep one.');
});

test('log-level sets how much is said, and a terminal shows progress', async (t) => {
  const p = project(t, { '.mockgen.yaml': ALL_OF_SRC, 'src/ports.ts': PORTS });

  expect((await p.run(['--log-level=debug'])).stderr).toContain('created src/mocks/mailer.mock.ts');
  expect((await p.run(['--log-level=warn'], { isTTY: true })).stderr).toBe('');
  expect((await p.run([], { isTTY: true })).stderr).toContain(
    'Generating 1 of 2\r\x1b[K2 mocks in 2 files: up to date.',
  );
  expect((await p.run(['--help'])).stdout).toContain('--include-regex <text>');
});

test('the command exits with 1 for a failed check, and 2 for bad input', (t) => {
  const p = project(t, { '.mockgen.yaml': ALL_OF_SRC, 'src/ports.ts': PORTS });
  const bin = fileURLToPath(new URL('../../bin/kit-mockgen.js', import.meta.url));
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [bin, ...args], { cwd: p.path('.'), encoding: 'utf8' });

  expect(run('--check').status).toBe(1);
  expect(run('--all=1')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^kit-mockgen: .*\n$/),
  });
});

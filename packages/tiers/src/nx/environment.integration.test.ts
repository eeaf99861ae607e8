import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { empty, targetsIn } from '../../test/infer.js';
import { workspace } from '../../test/workspace.js';

test('for an Nx that cannot hash ignored files, the command sees the .env files', async (t) => {
  const files = empty('my app/project.json', 'my app/vitest.config.ts', 'my app/a.test.ts');
  const { inputs } = (await targetsIn(files, { seesIgnored: false }))['my app']['test:unit'];
  const { runtime } = inputs.at(-1);
  const { root, write } = workspace(t, files);

  const outputs = ['other', '.env', 'my app/.env.test', 'my app/other'].map((file) => {
    write(file, 'A=1');
    return execSync(runtime, { cwd: root, encoding: 'utf8' });
  });

  expect(runtime).not.toMatch(/["'%^&]/);
  expect(outputs.map((output) => outputs.indexOf(output))).toEqual([0, 1, 2, 2]);
});

test('a project with a quarantine list depends on the day', async (t) => {
  const files = empty('a/project.json', 'a/vitest.config.ts', 'a/a.test.ts', 'a/quarantine.yaml');
  const { inputs } = (await targetsIn(files, { seesIgnored: true })).a['test:unit'];
  const { root } = workspace(t, {
    'clock.cjs': 'Date = class extends Date { constructor() { super(process.env.NOW); } };',
  });

  const outputs = ['2030-01-01T00:00Z', '2030-01-01T23:59Z', '2030-01-02T00:00Z'].map((NOW) => {
    const env = { ...process.env, NOW, NODE_OPTIONS: '--require ./clock.cjs', KIT_FUZZ_TIME: '' };
    const commands = inputs.flatMap(({ runtime }) => runtime ?? []);
    return execSync(commands.join(' && '), { cwd: root, encoding: 'utf8', env });
  });

  expect(outputs.map((output) => outputs.indexOf(output))).toEqual([0, 0, 2]);
});

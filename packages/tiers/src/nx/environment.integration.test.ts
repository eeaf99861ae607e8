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

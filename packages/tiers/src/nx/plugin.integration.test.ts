import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { NX_WORKSPACE, workspace } from '../../test/workspace.js';

vi.setConfig({ testTimeout: 300_000 });

const RED = "test('a', () => { throw new Error('it ran'); });";
const config = (options: string) =>
  `import { tiers } from '@kit/tiers'; import { integration } from './folders.mjs';
   export default { test: { globals: true, projects: tiers(${options}) } };`;

test("the targets follow a tier's include, or fail where Nx could not see it", async (t) => {
  const project = (name: string, options: string) => ({
    [`projects/${name}/project.json`]: { name },
    [`projects/${name}/folders.mjs`]: "export const integration = { include: ['test/db'] };",
    [`projects/${name}/vitest.config.mjs`]: config(options),
    [`projects/${name}/test/package.json`]: { type: 'module' },
    [`projects/${name}/test/db/a.test.ts`]: RED,
    [`projects/${name}/a.test.ts`]: "test('a', () => {});",
  });
  const { run } = workspace(t, {
    ...NX_WORKSPACE,
    ...project('seen', '{ ...{ integration } }'),
    ...project('unseen', '{ integration }'),
    'projects/bare/project.json': { name: 'bare' },
    'projects/bare/$(echo a).e2e-spec.ts': RED,
  });

  const { output } = await run('nx', [
    ...['run-many', '--output-style=static', '-t', 'test:unit', 'test:integration', 'test:e2e'],
    ...['--', '--bail=1'],
  ]);

  expect(
    output
      .split('Failed tasks:')[1]
      ?.match(/\w+:test:\w+/g)
      ?.sort(),
    output,
  ).toEqual([...['bare:test:e2e', 'seen:test:integration', 'unseen:test:unit']]);
  expect(output).toContain('it ran');
  expect(output).toContain('Nx does not know the tier of these files:\n  test/db/a.test.ts');
  expect(output).toContain('no vitest config:\n  $(echo a).e2e-spec.ts');
});

test('a deleted file affects the projects that could have read it, and no others', async (t) => {
  const project = (name: string) => ({
    [`projects/${name}/project.json`]: { name },
    [`projects/${name}/vitest.config.mjs`]: '',
    [`projects/${name}/a.test.ts`]: '',
    [`projects/${name}/b.test.ts`]: '',
  });
  const { root, run } = workspace(t, {
    ...NX_WORKSPACE,
    ...project('a'),
    ...project('b'),
    ...{ 'db/1.sql': '', 'db/2.sql': '', 'seed.sql': '' },
  });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args], {
      cwd: root,
    });
  async function affectedWithout(file: string) {
    git('add', '-A');
    git('commit', '-qm', 'step');
    rmSync(join(root, file));
    const { output } = await run('nx', ['show', 'projects', '--affected', '--base=HEAD', '--json']);
    return JSON.parse(output).sort();
  }
  git('init', '-q');

  expect(await affectedWithout('projects/a/b.test.ts')).toEqual(['a']);
  expect(await affectedWithout('db/2.sql')).toEqual(['a', 'b']);
  expect(await affectedWithout('seed.sql')).toEqual(['a', 'b']);
});

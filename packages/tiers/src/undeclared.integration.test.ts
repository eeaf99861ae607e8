import { expect, test } from 'vitest';
import { NX_WORKSPACE, workspace } from '../test/workspace.js';

const UNIT = ['run', 'a:test:unit'];

const files = (source: string) => ({
  ...NX_WORKSPACE,
  'projects/a/package.json': { name: 'a', type: 'module' },
  'projects/a/vitest.config.mjs': `import { tiers } from '@kit/tiers';
    const alias = { '~': [import.meta.dirname, '..'].join('/') };
    export default { resolve: { alias }, test: { globals: true, projects: tiers() } };`,
  'projects/a/a.test.js': `${source}\ntest('n', () => expect(n).toBe(1));`,
  'projects/b/package.json': { name: 'b', type: 'module' },
  'projects/b/n.js': 'export const n = 1;',
});

test(
  'a change to a project that is imported but not declared reruns the tier',
  { timeout: 120_000 },
  async (t) => {
    const { run, write } = workspace(t, files("import { n } from '../b/n.js';"));
    expect(await run('nx', UNIT)).toMatchObject({ code: 0 });

    write('projects/b/n.js', 'export const n = 2;');

    expect(await run('nx', UNIT)).toEqual({
      code: 1,
      output: expect.stringContaining('expected 2 to be 1'),
    });
  },
);

test(
  'a run that loads a project outside its inputs fails until that is declared',
  { timeout: 120_000 },
  async (t) => {
    const { run, write } = workspace(t, {
      ...files(`import { n } from '~/b/n.js';
      import '~/b/dist/built.mjs';
      import '~/c/replaced.js';
      vi.mock('~/c/replaced.js', () => ({}));`),
      'projects/b/dist/built.mjs': 'export {};',
      'projects/c/package.json': { name: 'c' },
      'projects/c/replaced.js': '',
    });

    expect(await run('nx', UNIT)).toEqual({
      code: 1,
      output: expect.stringContaining(
        'a:test:unit loaded these files of b, and Nx does not know that it depends on them:\n' +
          '  projects/b/dist/built.mjs\n  projects/b/n.js\nThe cache would replay this result after they change. Add "b" to',
      ),
    });

    write('projects/a/project.json', { implicitDependencies: ['b'] });
    expect(await run('nx', UNIT)).toMatchObject({ code: 0 });
  },
);

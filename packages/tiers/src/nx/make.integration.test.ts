import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, NX_WORKSPACE, workspace } from '../../test/workspace.js';

test('make does not pass when no test ran', { timeout: 180_000 }, async (t) => {
  const { run } = workspace(t, {
    ...NX_WORKSPACE,
    Makefile: readFileSync(new URL('../../templates/kit.mk', import.meta.url), 'utf8'),
    'projects/app/package.json': { name: 'app' },
    'projects/app/a.test.ts': "import { test } from 'vitest';",
  });
  const make = (...args: string[]) => run('make', [`BIN=${BIN}`, ...args]);
  const failsWith = (text: string) => ({ code: 2, output: expect.stringContaining(text) });

  expect(await make('test-unit')).toEqual(failsWith('has vitest tests, but no vitest config'));
  expect(await make('test-unit', 'NX_ARGS=--projects=ap')).toEqual(failsWith('No project has'));
  expect(await make('test-e2e')).toEqual(failsWith('No project has'));
  expect(await make('test-e2e', 'ALLOW_EMPTY=1')).toMatchObject({ code: 0 });
});

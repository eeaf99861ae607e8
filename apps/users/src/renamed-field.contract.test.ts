import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const vitest = join(createRequire(import.meta.url).resolve('vitest/package.json'), '../vitest.mjs');
const cwd = fileURLToPath(new URL('..', import.meta.url));

test('renaming a field fails verification, and names the field', { timeout: 120_000 }, async () => {
  const args = [vitest, 'run', '--root=.', '--config=testdata/renamed-field/vitest.config.ts'];
  const env = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: '1', GITHUB_ACTIONS: '' };

  await expect(promisify(execFile)(process.execPath, args, { cwd, env })).rejects.toMatchObject({
    code: 1,
    stdout: expect.stringContaining('1 failed | 2 passed'),
    stderr: expect.stringMatching(
      /contract with "orders".*\n.*missing the following keys: name .*fullName/,
    ),
  });
});

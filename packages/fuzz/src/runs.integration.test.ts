import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test, type TestContext } from 'vitest';
import { sandbox } from '../test/sandbox.js';

const MODULES = fileURLToPath(new URL('../../../node_modules', import.meta.url));

function vitest(t: TestContext, source: string, args: string[], env = {}) {
  const { root, write } = sandbox(t);
  symlinkSync(MODULES, join(root, 'node_modules'), 'junction');
  write(
    'a.test.ts',
    `import { fuzz } from '@kit/fuzz'; import * as fc from 'fast-check';
    import { afterEach, describe, test } from 'vitest'; ${source}`,
  );
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(MODULES, 'vitest/vitest.mjs'), 'run', ...args],
    {
      cwd: root,
      env: { PATH: process.env.PATH, NO_COLOR: '1', ...env },
      encoding: 'utf8',
    },
  );
  return { status, output: stdout + stderr };
}

test("exploring outlasts the config's timeout, and the test's own", (t) => {
  const { status, output } = vitest(
    t,
    `describe('hooks', () => {
       let isUp = true;
       afterEach(() => { isUp = false; });
       test('plain', (t) => fuzz(t, fc.nat(), () => isUp));
     });
     test('own timeout', { timeout: 1500 }, (t) => fuzz(t, fc.nat(), () => {}));`,
    ['--testTimeout=1500'],
    { KIT_FUZZ_TIME: '2s' },
  );
  expect(output).toMatch(/fuzz "hooks > plain": 1s, [\d,]+ cases \([\d,]+\/s\), seed \d+/);
  expect(output).toMatch(/fuzz "own timeout": 2s/);
  expect(status).toBe(0);
}, 120_000);

test('a slow failure is reported before the timeout, and a retry replays it', (t) => {
  const { status, output } = vitest(
    t,
    `const slow = () => new Promise((resolve) => setTimeout(resolve, 100, false));
     test('slow', { timeout: 2500, retry: 1 }, (t) => fuzz(t, fc.array(fc.nat(), { minLength: 99 }), slow));`,
    ['--pool=threads'],
  );
  expect(output).toMatch(/Shrinking stopped: time ran out[^]*The saved failure .* still fails/);
  expect(output).not.toContain('timed out');
  expect(status).toBe(1);
}, 120_000);

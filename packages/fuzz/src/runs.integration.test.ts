import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test, type TestContext } from 'vitest';
import { sandbox } from '../test/sandbox.js';

const MODULES = fileURLToPath(new URL('../../../node_modules', import.meta.url));

function vitest(t: TestContext, source: string, args: string[], env = {}, files = {}) {
  const { root, write } = sandbox(t);
  for (const [name, text] of Object.entries<string>(files)) write(name, text);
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
      env: { PATH: process.env.PATH, NO_COLOR: '1', KIT_FUZZ_CACHE: 'cache', ...env },
      encoding: 'utf8',
    },
  );
  return { root, status, output: stdout + stderr };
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
  expect(output).toContain('exploring "hooks > plain" is blind');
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

const config = (options = '') => `import { guided } from '@kit/fuzz/vitest';
  export default { plugins: [guided(${options})], test: { globalSetup: 'set-up.ts', projects: [{ extends: true }] } };`;
const SET_UP = { 'set-up.ts': 'export default () => { for (const _ of [1]); };' };

const FEES = `interface Order { code: string }
export function feeOf({ code }: Order): number {
  for (const letter of code)
    if (letter === '\\0') return 0;
  if (code.length > 0 && code === 'é-free' ||
    code === 'waived-by-staff') throw new Error('no fee');
  switch (code) {
    case 'a': return 1;
    default: return [code].some((each) => each.at(0)?.length) ? 2 : 3;
  }
}
export const unused = (n: number) => n > 1;
`;

test('guided() leads into the project and the libraries named, and keeps stack traces right', (t) => {
  const { status, output } = vitest(
    t,
    `import { vi } from 'vitest'; import { z } from 'zod'; import { feeOf } from './fees.js'; import { mocked } from './mocked.js';
     const word = vi.hoisted(() => (Math.random() < 2 ? 'replaced' : ''));
     vi.mock('./mocked.js', () => ({ mocked: word }));
     const schema = z.string().startsWith('acct_live_');
     test('own', (t) => fuzz(t, fc.string(), (code) => void feeOf({ code })));
     test('library', (t) => fuzz(t, fc.string(), (text) => !schema.safeParse(text).success));
     test('mock', ({ expect }) => expect(mocked).toBe('replaced'));`,
    [],
    { KIT_FUZZ_TIME: '30s', KIT_SEED: '1' },
    {
      ...SET_UP,
      'vitest.config.ts': config(`{ include: ['zod'] }`),
      'fees.ts': FEES,
      'mocked.ts': 'export const mocked = 1;',
    },
  );
  expect(output).toMatch(/Input: 'waived-by-staff'[^]*feeOf fees\.ts:6:39/);
  expect(output).toContain("Input: 'acct_live_'");
  expect(output).toContain('2 failed | 1 passed');
  expect(status).toBe(1);
}, 120_000);

test('guided() leaves ordinary runs alone, and coverage as it is', (t) => {
  const [ordinary, exploring] = ['', '1s'].map((time) => {
    const { root, status } = vitest(
      t,
      `import { feeOf } from './fees.js';
       test('fees', ({ expect }) => {
         expect(['', 'a', 'bc'].map((code) => feeOf({ code }))).toEqual([3, 1, 2]);
         expect(String(feeOf).includes('__kitFuzz')).toBe(${time !== ''});
       });`,
      ['--coverage', '--coverage.include=fees.ts', '--coverage.reporter=lcovonly'],
      { KIT_FUZZ_TIME: time },
      { ...SET_UP, 'vitest.config.ts': config(), 'fees.ts': FEES },
    );
    expect(status).toBe(0);
    return readFileSync(join(root, 'coverage/lcov.info'), 'utf8');
  });
  expect(ordinary).toMatch(/DA:12,1[^]*BRDA:/);
  expect(exploring).toBe(ordinary);
}, 120_000);

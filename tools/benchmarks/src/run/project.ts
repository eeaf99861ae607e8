import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeAtomically } from '@kit/core';
import { COMMON_FILES, type Contender } from './contenders.js';

const TESTS_IN_A_FILE = 10;
/** Not resourceUsage(), whose peak starts at that of the parent process. */
const PEAK = `process.on('exit', () => fs.writeFileSync('status', fs.readFileSync('/proc/self/status')));`;

/** The last test of a file also counts rows, so that a clean-up which did nothing cannot look fast. */
function workOf({ cleans }: Contender): string {
  if (cleans === undefined) return '';
  return `import { oneTest as queries } from './workload.js'; let done = 0;
    async function oneTest(db) {
      await queries(db);
      if (++done < ${TESTS_IN_A_FILE}) return;
      expect((await db.query('select from t0')).rows).toHaveLength(${cleans === 'test' ? 1 : TESTS_IN_A_FILE});
    }`;
}

export interface Project {
  /** The milliseconds of one whole `vitest run`. */
  time(this: void): Promise<number>;
  /** The most memory that vitest's main process had in the last run, in MiB. */
  peak(): number;
}

export function writeProject(
  cwd: string,
  contender: Contender,
  count: number,
  env: NodeJS.ProcessEnv,
): Project {
  const { head, test, settings = '', plugins = '' } = contender;
  const text = `import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
    ${workOf(contender)} ${head}
    for (let i = 0; i < ${TESTS_IN_A_FILE}; i++) test('test ' + i, async (t) => { ${test} });`;
  const files = {
    ...COMMON_FILES,
    ...contender.files,
    ...Object.fromEntries(Array.from({ length: count }, (_, at) => [`${at}.test.js`, text])),
    'vitest.config.js': `import fs from 'node:fs'; ${PEAK}
      export default { plugins: [${plugins}], test: { maxWorkers: 2, ${settings} } };`,
  };
  for (const [name, content] of Object.entries(files)) writeAtomically(join(cwd, name), content);
  return {
    async time() {
      const start = performance.now();
      const args = ['../node_modules/vitest/vitest.mjs', 'run', '--reporter=dot'];
      const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, env });
      if (!stdout.includes(` ${count * TESTS_IN_A_FILE} passed`)) throw new Error(stdout);
      return performance.now() - start;
    },
    peak: () =>
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(join(cwd, 'status'), 'utf8'))?.[1]) / 1024,
  };
}

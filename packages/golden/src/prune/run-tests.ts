import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vitestOf } from '@kit/core';
import type { RunReport } from './reporter.js';

const require = createRequire(import.meta.url);

/** Runs the test files, which write no golden file. Gives no report unless they all pass. */
export function runTests(
  project: string,
  testFiles: string[],
  config: string | undefined,
): RunReport | undefined {
  const command = [
    vitestOf(project),
    'run',
    ...testFiles,
    ...(config === undefined ? [] : [`--config=${config}`]),
    '--update=none',
    '--allowOnly=false',
    '--passWithNoTests',
    '--coverage.enabled=false',
    '--reporter=dot',
    `--reporter=${require.resolve('#reporter')}`,
  ];
  const folder = mkdtempSync(join(tmpdir(), 'kit-golden-'));
  const report = join(folder, 'report.json');
  try {
    const { status } = spawnSync(process.execPath, command, {
      cwd: project,
      env: { ...process.env, KIT_GOLDEN_REPORT: report },
      // Standard output is kept for the list of files.
      stdio: ['ignore', 2, 2],
    });
    if (status !== 0 || !existsSync(report)) return undefined;
    return JSON.parse(readFileSync(report, 'utf8')) as RunReport;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

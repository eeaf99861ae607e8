import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Vitest } from 'vitest/node';
import { ALL_NAMES, ANY_BENCH, ANY_SCRIPT, IGNORED_FOLDERS } from '../file-names.js';

const NOT_SOURCE = [
  ...[...ALL_NAMES, ANY_BENCH, '**/*.{d,test-d,mock}.ts', '**/*.config.*', 'coverage/**'],
  ...[...IGNORED_FOLDERS, 'test'].map((folder) => `**/${folder}/**`),
];

/**
 * With KIT_COVERAGE=<folder>, has this run write its coverage there for `kit-coverage` to merge.
 * Every source file of the project counts, also one that no test imports.
 */
export function collectCoverage({ config: { coverage } }: Vitest): void {
  const folder = process.env.KIT_COVERAGE;
  if (!folder) return;
  // A vitest that a test starts is not part of this run.
  delete process.env.KIT_COVERAGE;
  Object.assign(coverage, {
    enabled: true,
    reporter: [['json', {}]],
    reportsDirectory: join(folder, randomUUID()),
    include: coverage.include ?? [ANY_SCRIPT],
    exclude: [...coverage.exclude, ...NOT_SOURCE],
    // One tier of one project is not the whole. `kit-coverage check` judges the sum.
    thresholds: undefined,
  });
}

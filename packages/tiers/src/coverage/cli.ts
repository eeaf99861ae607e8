import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf, readText, UsageError } from '@kit/core';
import libCoverage, { type CoverageMap, type CoverageMapData } from 'istanbul-lib-coverage';
import libReport from 'istanbul-lib-report';
import reports from 'istanbul-reports';

const HELP = `Usage: kit-coverage report [--dir <folder>]
       kit-coverage check [--dir <folder>] [--lines <percent>]

Merges the coverage that test runs wrote with KIT_COVERAGE=<folder>/parts (default folder: coverage).

  report  Writes <folder>/index.html and <folder>/lcov.info
  check   Exits with 1 if fewer than --lines percent of the lines ran (default 85)
`;

function mergeParts(folder: string): CoverageMap {
  const parts = join(folder, 'parts');
  const map = libCoverage.createCoverageMap();
  for (const name of existsSync(parts) ? readdirSync(parts) : []) {
    const file = join(parts, name, 'coverage-final.json');
    try {
      map.merge(JSON.parse(readText(file)) as CoverageMapData);
    } catch (error) {
      throw new UsageError(
        `${file} cannot be read, so a test run failed or crashed (${messageOf(error)}). Run make test-coverage again.`,
      );
    }
  }
  if (map.getCoverageSummary().lines.total > 0) return map;
  throw new UsageError(`There is no coverage in ${parts}. Run make test-coverage first.`);
}

function check(map: CoverageMap, text: string): number {
  const threshold = /^\d+(\.\d+)?%?$/.test(text) ? parseFloat(text) : NaN;
  if (!(threshold <= 100))
    throw new UsageError(`The threshold is "${text}". Give a percentage from 0 to 100.`);
  const { covered, total, pct } = map.getCoverageSummary().lines;
  const isEnough = covered * 100 >= threshold * total;
  console.log(
    `${pct}% of lines are covered (${covered} of ${total}), ${isEnough ? 'which meets' : 'which is under'} the threshold of ${threshold}%.`,
  );
  return isEnough ? 0 : 1;
}

export function main(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      dir: { type: 'string', default: 'coverage' },
      lines: { type: 'string', default: '85' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const command = positionals.join(' ');
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (command === 'check') return check(mergeParts(values.dir), values.lines);
  if (command !== 'report') throw new UsageError('Give "report" or "check". See --help.');
  const context = libReport.createContext({ dir: values.dir, coverageMap: mergeParts(values.dir) });
  for (const format of ['html', 'lcovonly', 'text-summary'] as const)
    reports.create(format).execute(context);
  return 0;
}

import { UsageError } from '@kit/core';
import { compareCommand } from './compare/command.js';
import { runBenchmarks } from './run/command.js';

const HELP = `Usage:
  kit-bench run [files or folders] [options]
    Runs the *.bench.ts files, and prints the results in Go's benchmark format.
    --count <n>         samples of each benchmark, each in a fresh process (10)
    --time <duration>   how long one sample measures (250ms)
    --filter <regex>    only the benchmarks whose name matches, in any case
    --out <file>        write the results there instead of printing them
    --timeout <duration>  the limit for one sample, with its set-up (2m)

  kit-bench compare <old> [new] [options]
    Compares two files of results, or sums up one.
    --fail-above <n>%   fail on a significant change for the worse of that size
    --format <name>     text, markdown, csv or json (text)
    --ignore <keys>     config keys that may differ, such as commit,date

Exit codes: 0 fine; 1 a benchmark threw, or a regression; 2 wrong use, bad input, or results that
the gate cannot judge.
`;

export async function main([command, ...args]: string[]): Promise<number> {
  if ([command, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    process.stdout.write(HELP);
    return 0;
  }
  if (command === 'run') return runBenchmarks(args);
  if (command === 'compare') return compareCommand(args);
  const problem = command === undefined ? 'give a command' : `there is no command "${command}"`;
  throw new UsageError(`${problem}. Use run or compare, or see --help.`);
}

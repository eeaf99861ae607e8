import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import {
  drawStatusLine,
  messageOf,
  packageName,
  parseDuration,
  UsageError,
  writeAtomically,
} from '@kit/core';
import { applyQuarantine } from './quarantine/apply.js';
import { DEFAULT_FILE, readQuarantine } from './quarantine/file.js';
import { replay } from './replay.js';
import { merge, readReport } from './report/merge.js';
import { asMarkdown, asText } from './report/render.js';
import { passes, type Report } from './report/report.js';
import { survey } from './survey.js';
import { vitestRunner } from './vitest/runner.js';

const HELP = `Usage: kit-flaky [options] [-- <arguments for vitest>]
       kit-flaky replay --seed <n> [--runs <n>] [--test '<file> > <name>']... [-- <arguments>]
       kit-flaky merge <report.json>... [--json <file>] [--markdown <file>]

Reruns a vitest suite in fresh processes and shuffled orders, and says which tests are stable,
flaky, order-dependent or broken. Exits with 1 on anything unstable.

  --runs <n>           How often to run the suite (default 20)
  --seed <n>           The first run's order (default KIT_SEED, or random)
  --timeout <time>     The limit for one run (default 30m)
  --quarantine <file>  Tests that may fail (default ${DEFAULT_FILE}, if it exists)
  --json <file>        Write the report as JSON
  --markdown <file>    Write the report as Markdown
`;

const TEXT = { type: 'string' } as const;
const OUTPUT = { json: TEXT, markdown: TEXT };
const RUNNING = { runs: TEXT, seed: TEXT, timeout: TEXT };

function whole(text: string, what: string, least: number): number {
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`${what} is "${text}". Give a whole number from ${least} up.`);
}

function timeoutOf(text = '30m'): number {
  try {
    return parseDuration(text, '--timeout');
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function progress(text: string): void {
  if (!drawStatusLine(text) && text !== '') process.stderr.write(`${text}\n`);
}

function publish(report: Report, { json, markdown }: { json?: string; markdown?: string }): number {
  process.stdout.write(asText(report));
  if (json !== undefined) writeAtomically(json, `${JSON.stringify(report, undefined, 2)}\n`);
  if (markdown !== undefined) writeAtomically(markdown, asMarkdown(report));
  return passes(report) ? 0 : 1;
}

async function check(own: string[], args: string[]): Promise<number> {
  const { values } = parseArgs({ args: own, options: { ...RUNNING, ...OUTPUT, quarantine: TEXT } });
  const quarantine = values.quarantine ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
  const entries = quarantine === undefined ? [] : readQuarantine(quarantine);
  const { report, runs } = await survey({
    runs: whole(values.runs ?? '20', '--runs', 1),
    seed: whole(values.seed ?? (process.env.KIT_SEED || String(randomInt(1e9))), 'The seed', 0),
    runner: vitestRunner({ args, timeout: timeoutOf(values.timeout) }),
    args,
    progress,
  });
  progress('');
  const name = packageName();
  const tests = report.tests.map((test) => ({ package: name, ...test }));
  return publish(applyQuarantine({ ...report, tests }, entries, runs), values);
}

export async function main(argv: string[]): Promise<number> {
  const cut = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const [own, args] = [argv.slice(0, cut), argv.slice(cut + 1)];
  if (own.includes('--help') || own.includes('-h')) {
    process.stdout.write(HELP);
    return 0;
  }
  if (own[0] === 'merge') {
    const { values, positionals } = parseArgs({
      args: argv.slice(1),
      options: OUTPUT,
      allowPositionals: true,
    });
    if (positionals.length === 0) throw new UsageError('merge needs the JSON reports to merge.');
    return publish(merge(positionals.map(readReport)), values);
  }
  if (own[0] !== 'replay') return check(own, args);
  const { values } = parseArgs({
    args: own.slice(1),
    options: { ...RUNNING, test: { ...TEXT, multiple: true } },
  });
  const runner = vitestRunner({ args, timeout: timeoutOf(values.timeout), isLoud: true });
  return replay(
    runner,
    whole(values.seed ?? '', '--seed', 0),
    whole(values.runs ?? '1', '--runs', 1),
    values.test ?? [],
  );
}

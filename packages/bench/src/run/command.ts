import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, UsageError, writeAtomically } from '@kit/core';
import { compare } from '../compare/comparison.js';
import { asText } from '../compare/output/text.js';
import { CACHE_VARIABLE } from '../compile/compiled.js';
import { parseResults } from '../format/parse.js';
import { configLines, failureLine, goName, resultLine } from '../format/write.js';
import { Child, ChildFailure } from './child-process.js';
import { parseRunOptions, type RunOptions } from './options.js';
import { plan, type Attempt, type Host, type Planned } from './plan.js';
import { Progress } from './progress.js';

/** Every benchmark gives one sample in each round, so a slow minute hits all of them alike. */
async function* sampleInRounds(
  planned: Planned[],
  { count, time, timeout }: RunOptions,
  attempt: Attempt,
): AsyncGenerator<string> {
  const progress = new Progress();
  const failed = new Set<string>();
  for (let round = 0; round < count; round++) {
    for (let turn = 0; turn < planned.length; turn++) {
      // Each round starts one further on, so that none always runs first.
      const { name, file, env } = planned[(round + turn) % planned.length]!;
      if (failed.has(name)) continue;
      progress.show(round, count, name, (round + turn / planned.length) / count);
      const child = new Child(timeout, env);
      const asked = child.ask({ do: 'sample', file: resolve(file), name, time });
      const sample = await attempt(
        name,
        asked.finally(() => progress.clear()),
      );
      await child.end();
      if (sample === undefined) failed.add(name);
      else {
        const { iterations, nanoseconds, bytes } = sample;
        yield resultLine(name, iterations, { 'ns/op': nanoseconds, 'B/op': bytes });
      }
    }
  }
}

function save(out: string, text: string): void {
  try {
    writeAtomically(out, text);
  } catch (error) {
    process.stdout.write(text);
    throw new UsageError(`cannot write ${out}, so the results are above: ${messageOf(error)}`);
  }
}

export async function runBenchmarks(args: string[]): Promise<number> {
  const options = parseRunOptions(args);
  let text = '';
  function emit(line: string): void {
    const lines = text === '' ? configLines() + line : line;
    text += lines;
    if (options.out === undefined) process.stdout.write(lines);
  }
  const failed: string[] = [];
  const attempt: Attempt = (name, work) =>
    work.catch((error: unknown) => {
      if (!(error instanceof ChildFailure)) throw error;
      failed.push(name);
      process.stderr.write(`${name} failed:\n${error.message.replace(/^/gm, '  ')}\n`);
      emit(failureLine(goName(name)));
      return undefined;
    });

  const hosts: Host[] = [];
  const cache = mkdtempSync(join(tmpdir(), 'kit-bench-'));
  try {
    const planned = await plan(
      options,
      { ...process.env, [CACHE_VARIABLE]: cache },
      hosts,
      attempt,
    );
    for await (const line of sampleInRounds(planned, options, attempt)) emit(line);
  } finally {
    for (const { file, child } of hosts.reverse()) {
      await attempt(file, child.ask({ do: 'tearDown' }));
      await child.end();
    }
    rmSync(cache, { recursive: true, force: true });
  }
  if (options.out !== undefined) save(options.out, text);
  const results = { ...parseResults(text, 'median'), failure: undefined };
  if (results.measurements.length > 0) process.stderr.write(`\n${asText(compare([results]))}`);
  if (failed.length > 0) process.stderr.write(`\nFailed: ${[...new Set(failed)].join(', ')}\n`);
  return failed.length > 0 ? 1 : 0;
}

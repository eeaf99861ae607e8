import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { startTimer, vitestOf } from '@kit/core';
import { FOLDER_VARIABLE, type Plan, type Run, type Runner } from '../run.js';

interface Settings {
  /** The user's own arguments for vitest. */
  args: readonly string[];
  timeout: number;
  /** Shows vitest's own output. */
  isLoud?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TAIL = 2000;

/** Resolves to how it ended, if not with 0, and to the end of its output. */
async function execute(
  args: string[],
  folder: string,
  { timeout, isLoud }: Settings,
): Promise<{ end?: string; tail: string }> {
  const child = spawn(process.execPath, [vitestOf(process.cwd()), 'run', ...args], {
    env: { ...process.env, [FOLDER_VARIABLE]: folder },
    stdio: ['ignore', 'pipe', 'pipe'],
    // A group of its own, so that a worker stuck in a loop ends with it.
    detached: process.platform !== 'win32',
  });
  let [tail, isLate] = ['', false];
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk: Buffer) => {
      tail = (tail + chunk.toString()).slice(-TAIL);
      if (isLoud) process.stdout.write(chunk);
    });
  }
  const kill = (): void => {
    try {
      process.kill(process.platform === 'win32' ? child.pid! : -child.pid!, 'SIGKILL');
    } catch {
      // Nothing is left of it.
    }
  };
  const interrupt = (): never => {
    kill();
    rmSync(folder, { recursive: true, force: true });
    process.exit(130);
  };
  const stopTimer = startTimer(timeout, () => ((isLate = true), kill()));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  child.on('exit', kill);
  const [code, signal] = (await once(child, 'close').finally(() => {
    stopTimer();
    for (const each of SIGNALS) process.off(each, interrupt);
  })) as [number | null, string | null];
  const end = isLate
    ? `was stopped after ${timeout / 1000} s`
    : code === 0
      ? undefined
      : `ended with ${signal ?? `exit code ${code}`}`;
  return { end, tail: stripVTControlCharacters(tail).trim() };
}

/** Runs each plan in a fresh vitest. A run that crashed or ran nothing has a problem. */
export function vitestRunner(settings: Settings): Runner {
  const reporter = createRequire(import.meta.url).resolve('#reporter');
  return async (plan: Plan) => {
    const folder = mkdtempSync(join(tmpdir(), 'kit-flaky-'));
    try {
      writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
      // Naming the files tells other tools, such as the pact writer, that the run is partial.
      const files = new Set(plan.only?.map(({ file }) => resolve(file)));
      const reporters = [
        `--reporter=${settings.isLoud ? 'default' : 'dot'}`,
        `--reporter=${reporter}`,
      ];
      const { end, tail } = await execute(
        [...files, ...reporters, '--no-cache', ...settings.args],
        folder,
        settings,
      );
      const file = join(folder, 'run.json');
      const run = existsSync(file)
        ? (JSON.parse(readFileSync(file, 'utf8')) as Run)
        : { seed: plan.seed, results: [], problems: [] };
      const states = new Set(run.results.map(({ state }) => state));
      if (run.problems.length > 0 || states.has('failed')) return run;
      if (end !== undefined) run.problems.push(`vitest ${end}. Its output ends:\n${tail}`);
      else if (!states.has('passed')) run.problems.push('No test ran.');
      return run;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
}

import { shellWord } from '@kit/core';
import { investigate, type Diagnosis } from './investigate.js';
import { sorted, type Finding, type Report } from './report/report.js';
import { idOf, keyOf, label, type Run, type Runner, type TestId } from './run.js';

export interface Survey {
  runs: number;
  /** The first run's. Each further run adds one. */
  seed: number;
  /** The user's arguments for vitest, for the commands in the report. */
  args: readonly string[];
  runner: Runner;
  progress(text: string): void;
}

/** Each costs several fresh processes, and a suite in which more fail has a common cause. */
const MOST_INVESTIGATED = 20;

function replayCommand(
  seed: number,
  runs: number,
  tests: readonly TestId[],
  args: readonly string[],
): string {
  const words = [
    '--seed',
    String(seed),
    ...(runs > 1 ? ['--runs', String(runs)] : []),
    ...tests.flatMap((test) => ['--test', label(test)]),
  ];
  return [
    'npx --no -- kit-flaky replay',
    ...[...words, ...(args.length > 0 ? ['--', ...args] : [])].map(shellWord),
  ].join(' ');
}

function tally(runs: readonly Run[]): { finding: Finding; firstFailure?: number }[] {
  const tests = new Map<string, { finding: Finding; firstFailure?: number }>();
  for (const { seed, results } of runs) {
    const worst = new Map(
      results.filter(({ state }) => state === 'passed').map((each) => [keyOf(each), each]),
    );
    for (const each of results) if (each.state === 'failed') worst.set(keyOf(each), each);
    for (const [key, result] of worst) {
      const entry = tests.get(key) ?? {
        finding: { ...idOf(result), verdict: 'stable', failures: 0, runs: 0 },
      };
      tests.set(key, entry);
      entry.finding.runs++;
      if (result.state !== 'failed') continue;
      entry.finding.failures++;
      entry.finding.error ??= result.error;
      entry.firstFailure ??= seed;
    }
  }
  return [...tests.values()];
}

function explain(
  finding: Finding,
  diagnosis: Diagnosis,
  seed: number,
  args: readonly string[],
): Finding {
  const { verdict } = diagnosis;
  if (verdict !== 'order-dependent') {
    // Enough tries to see it again 99 times in 100, at the rate that was measured.
    const tries =
      verdict === 'broken'
        ? 1
        : Math.max(10, Math.ceil(Math.log(0.01) / Math.log(1 - finding.failures / finding.runs)));
    return {
      ...finding,
      verdict,
      command: replayCommand(seed, tries, diagnosis.failsAlone ? [finding] : [], args),
    };
  }
  const { role, others } = diagnosis;
  return {
    ...finding,
    verdict,
    [role]: others.at(-1),
    ...(others.length > 1 && { accomplices: others.slice(0, -1) }),
    command: replayCommand(
      diagnosis.seed,
      1,
      role === 'polluter' ? [...others, finding] : [finding],
      args,
    ),
  };
}

/** Runs the suite in several orders, and then looks into each test that failed. */
export async function survey(settings: Survey): Promise<{ report: Report; runs: Run[] }> {
  const runs: Run[] = [];
  const problems = new Map<string, string>();
  const runner: Runner = async (plan) => {
    const run = await settings.runner(plan);
    const command = replayCommand(plan.seed, 1, plan.only ?? [], settings.args);
    for (const problem of run.problems)
      if (!problems.has(problem)) problems.set(problem, `${problem}\nRepeat: ${command}`);
    return run;
  };
  for (let index = 0; index < settings.runs; index++) {
    settings.progress(`run ${index + 1} of ${settings.runs}`);
    const run = await runner({ seed: settings.seed + index });
    runs.push(run);
    // Wrong arguments, most likely, and no further run would differ.
    if (index === 0 && run.results.length === 0) break;
  }

  const tests: Finding[] = [];
  let investigated = 0;
  for (const { finding, firstFailure } of tally(runs)) {
    if (firstFailure === undefined) {
      tests.push(finding);
    } else if (++investigated > MOST_INVESTIGATED) {
      tests.push(
        explain(
          finding,
          { verdict: finding.failures === finding.runs ? 'broken' : 'flaky', failsAlone: false },
          firstFailure,
          settings.args,
        ),
      );
      problems.set(
        '',
        `More than ${MOST_INVESTIGATED} tests failed. The others were not checked for order dependence.`,
      );
    } else {
      settings.progress(`looking into ${label(finding)}`);
      tests.push(
        explain(
          finding,
          await investigate(idOf(finding), runs, runner),
          firstFailure,
          settings.args,
        ),
      );
    }
  }
  return { report: { version: 1, tests: sorted(tests), problems: [...problems.values()] }, runs };
}

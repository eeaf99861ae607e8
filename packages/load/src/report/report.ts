import { maskSecrets } from '@kit/core';
import type { Plan } from '../plan/plan.js';
import { Recorder } from '../record/recorder.js';
import { judge } from './judge.js';
import type { Ended } from '../record/measured.js';
import type { LoadReport } from './types.js';
import { figure, seconds } from './words.js';

function describe({ request, shape }: Plan, isScenario: boolean): string {
  const { origin, pathname, search } = new URL(request.url);
  const levels = [shape.ramps[0]!.from, ...shape.ramps.map(({ to }) => to)]
    .filter((level, i, all) => level !== all[i - 1])
    .map(figure);
  const warmUp =
    shape.warmUp.duration > 0 ? `, after ${seconds(shape.warmUp.duration)} of warm-up` : '';
  return (
    `${isScenario ? 'A scenario on' : request.method} ${origin}${pathname}${maskSecrets(search)}, ` +
    `${levels.join(' → ')} ${shape.kind === 'rate' ? 'a second' : shape.kind} ` +
    `for ${seconds(shape.duration)}${warmUp}`
  );
}

export function reportOn(
  name: string,
  plan: Plan,
  isScenario: boolean,
  outcome: Ended,
): LoadReport {
  // Thresholds say nothing about a part of a run.
  const { thresholds, problems } = outcome.stopped
    ? { thresholds: [], problems: [] as string[] }
    : judge(outcome.measured, plan);
  problems.push(...(outcome.problems ?? []));
  return {
    format: 'kit-load/1',
    name,
    description: describe(plan, isScenario),
    duration: plan.shape.duration,
    passed: problems.length === 0 && thresholds.every(({ passed }) => passed),
    problems,
    thresholds,
    ...outcome.measured,
  };
}

/** The report on a run that has no figures. */
export function emptyReport(name: string, problem: string): LoadReport {
  const warmUp = { duration: 0, from: 0, to: 0 };
  return {
    format: 'kit-load/1',
    name,
    description: 'Nothing was measured',
    duration: 0,
    passed: false,
    problems: [problem],
    thresholds: [],
    ...new Recorder({ kind: 'users', ramps: [], duration: 1, warmUp }).finish(),
  };
}

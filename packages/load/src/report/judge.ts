import type { Plan } from '../plan/plan.js';
import { LATE_MS } from '../record/recorder.js';
import { judgeMetric } from './judge-metrics.js';
import type { Measured } from '../record/measured.js';
import type { Verdict } from './types.js';
import { count, errorsText, ms, requestsText } from './words.js';

/** A pause of the machine makes a few starts late. A generator that is too slow makes most late. */
const LATE_SHARE = 0.1;

function* runProblems(measured: Measured): Generator<string> {
  const { planned, ok, failed, timedOut, dropped } = measured.requests;
  const { due, late, maxLag } = measured.generator;
  if (Object.keys(measured.statuses).length === 0) {
    yield planned === 0
      ? 'No responses: no request was sent after the warm-up.'
      : `No responses: ${errorsText(measured)}. Check that the server is up at that URL.`;
  }
  if (dropped > 0 || late > due * LATE_SHARE) {
    const lateness = `, and ${count(late)} of ${count(due)} starts were over ${LATE_MS} ms late (up to ${ms(maxLag)})`;
    yield (
      `The generator could not keep up: it dropped ${count(dropped)}${late > 0 ? lateness : ''}. ` +
      'The server did not get the planned load. Lower it, or give the test more CPU.'
    );
  }
  if (planned !== ok + failed + timedOut + dropped) {
    yield `Some requests are unaccounted for (${requestsText(measured)}).`;
  }
}

function errorRateWithout({ requests, steps }: Measured, except: readonly string[]): number {
  let { planned, ok } = requests;
  for (const [name, step] of Object.entries(steps)) {
    if (!except.includes(name)) continue;
    planned -= step.requests.planned;
    ok -= step.requests.ok;
  }
  return (planned - ok) / (planned || 1);
}

export function judge(
  measured: Measured,
  { limits, metricLimits }: Plan,
): { thresholds: Verdict[]; problems: string[] } {
  const problems = [...runProblems(measured)];
  const thresholds: Verdict[] = [];
  const steps = new Map(Object.entries(measured.steps));
  for (const { figure, allowed, step, except } of limits) {
    const figures = step === undefined ? measured : steps.get(step);
    if (figure === 'checks') continue;
    if (figures === undefined) {
      const known = [...steps.keys()].map((name) => `"${name}"`).join(', ') || 'none';
      problems.push(`"${step}" has a threshold, but no such step ran. Those that did: ${known}.`);
    } else if (except !== undefined) {
      const actual = errorRateWithout(measured, except);
      thresholds.push({ figure, except, actual, allowed, passed: actual <= allowed });
    } else if (figure === 'errorRate' || figure === 'throughput') {
      const actual = figures[figure];
      const passed = figure === 'errorRate' ? actual <= allowed : actual >= allowed;
      thresholds.push({ figure, of: step, actual, allowed, passed });
    } else if (figures.latency.max > 0) {
      const actual = figures.latency[figure];
      thresholds.push({ figure, of: step, actual, allowed, passed: actual <= allowed });
    } else if (step !== undefined) {
      problems.push(`"${step}" has a threshold on latency, but got no responses.`);
    }
  }

  const onChecks = limits.find(({ figure }) => figure === 'checks');
  const checks = Object.entries(measured.checks);
  if (onChecks && checks.length === 0) {
    problems.push('There is a threshold on checks, but user.check() was never called.');
  }
  for (const [name, { passed, failed }] of checks) {
    const [actual, allowed] = [passed / (passed + failed), onChecks?.allowed ?? 1];
    thresholds.push({ figure: 'checks', of: name, actual, allowed, passed: actual >= allowed });
  }
  for (const verdict of metricLimits.map((limit) => judgeMetric(measured, limit))) {
    if (typeof verdict === 'string') problems.push(verdict);
    else thresholds.push(verdict);
  }
  return { thresholds, problems: [...new Set(problems)] };
}

import {
  callSite,
  checkScope,
  messageOf,
  pointAt,
  testName,
  type CallSite,
  type TestScope,
} from '@kit/core';
import { runInWorker } from './drive/in-worker.js';
import type { LoadOptions } from './plan/options.js';
import { planOf, type Plan } from './plan/plan.js';
import { checkOut, writeOut } from './report/files.js';
import { Progress } from './report/progress.js';
import { emptyReport, reportOn } from './report/report.js';
import { failureText, summaryText } from './report/summary.js';
import type { Ended } from './record/measured.js';
import type { LoadReport } from './report/types.js';
import { seconds } from './report/words.js';
import { runScenario } from './scenario/run-scenario.js';

function checkTimeLeft({ task }: TestScope, { shape }: Plan): void {
  // vitest sets the duration last of all, when no clean-up can be added any more.
  if (task.result?.duration !== undefined)
    throw new Error('load() was called after its test ended.');
  const needed = shape.warmUp.duration + shape.duration;
  if (!(task.timeout > 0 && needed >= task.timeout)) return;
  throw new RangeError(
    `load() would run for ${seconds(needed)}, but the test times out after ${seconds(task.timeout)}. ` +
      `Raise the test's timeout.`,
  );
}

async function measure(
  t: TestScope,
  name: string,
  options: LoadOptions,
  signal: AbortSignal,
): Promise<[LoadReport, Ended]> {
  const plan = planOf(options);
  const { scenario } = options;
  checkTimeLeft(t, plan);
  const progress = new Progress(name, plan.shape.duration);
  const ended = await (
    scenario === undefined
      ? runInWorker(plan, signal, progress.show).then((measured) => ({ measured }))
      : runScenario(plan, scenario, signal, progress.show)
  ).finally(() => progress.clear());
  return [reportOn(name, plan, scenario !== undefined, ended), ended];
}

async function run(
  t: TestScope,
  options: LoadOptions,
  signal: AbortSignal,
  site: CallSite,
): Promise<LoadReport> {
  const out = options?.out ?? {};
  const name = typeof options?.name === 'string' ? options.name : testName(t);
  checkOut(out);
  // Should the process be killed, the report of an earlier run must not stand for this one.
  writeOut({ ...out, bench: undefined }, emptyReport(name, 'The run has not ended.'));
  const [report, { stopped }] = await measure(t, name, options, signal).catch((error: unknown) => {
    writeOut(out, emptyReport(name, messageOf(error)));
    throw error;
  });
  writeOut(out, report);
  if (stopped) throw stopped.error;
  console.log(summaryText(report));
  if (!report.passed) throw pointAt(site, new Error(failureText(report)));
  return report;
}

/**
 * Puts a server under load, and rejects unless every threshold holds. By default no request may
 * fail. It also rejects if nothing responds, or if the load could not be sent as planned. The run
 * ends with the test at the latest.
 *
 * @example
 * await load(t, { url, rate: 100, duration: '30s', thresholds: { p99: 500, errorRate: 0.01 } });
 */
export function load(t: TestScope, options: LoadOptions): Promise<LoadReport> {
  checkScope('load', t);
  const site = callSite(load);
  const stop = new AbortController();
  let isRunning = true;
  const report = run(t, options, stop.signal, site).finally(() => (isRunning = false));
  t.onTestFinished(async () => {
    if (!isRunning) return;
    const message = 'The test ended while load() was running. Await it, or raise the timeout.';
    const error = pointAt(site, new Error(message));
    stop.abort(error);
    await report.catch(() => undefined);
    throw error;
  });
  return report;
}

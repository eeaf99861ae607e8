import { messageOf, readText, UsageError } from '@kit/core';
import { keyOf } from '../run.js';
import { reportSchema, sorted, type Finding, type Report } from './report.js';

export function readReport(path: string): Report {
  let json: unknown;
  try {
    json = JSON.parse(readText(path));
  } catch (error) {
    throw new UsageError(`${path} is not a JSON report: ${messageOf(error)}`);
  }
  const { data, error } = reportSchema.safeParse(json);
  if (data !== undefined) return data;
  const [{ path: where = [], message = '' } = {}] = error.issues;
  throw new UsageError(
    `${path} is not a kit-flaky report of version 1: at ${where.join('.') || 'the top'}, ${message}.`,
  );
}

function combine(a: Finding, b: Finding): Finding {
  const [failures, runs] = [a.failures + b.failures, a.runs + b.runs];
  const telling =
    [a, b].find(({ verdict }) => verdict === 'order-dependent') ??
    [a, b].find(({ verdict }) => verdict !== 'stable') ??
    a;
  // Broken on one machine and stable on another is flaky.
  const verdict =
    telling.verdict === 'order-dependent' || a.verdict === b.verdict ? telling.verdict : 'flaky';
  const isExcused = [a, b].every((each) => each.verdict === 'stable' || each.quarantined);
  return {
    ...telling,
    verdict,
    failures,
    runs,
    quarantined: (isExcused && telling.quarantined) || undefined,
  };
}

/** Adds up reports of the same tests from several machines, or of different tests. */
export function merge(reports: readonly Report[]): Report {
  const tests = new Map<string, Finding>();
  for (const test of reports.flatMap((report) => report.tests)) {
    const key = `${test.package} ${keyOf(test)}`;
    const known = tests.get(key);
    tests.set(key, known === undefined ? test : combine(known, test));
  }
  const problems = reports.flatMap((report) =>
    report.tests.length + report.problems.length === 0
      ? ['A report holds no tests.']
      : report.problems,
  );
  return { version: 1, tests: sorted(tests.values()), problems: [...new Set(problems)] };
}

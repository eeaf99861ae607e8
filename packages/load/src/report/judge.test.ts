import { expect, test } from 'vitest';
import { reportOf, took } from '../../test/harness.js';
import type { Recorder } from '../record/recorder.js';
import type { Outcome } from '../record/tally.js';

const refused = { kind: 'failed', reason: 'ECONNREFUSED' } as const;
const lenient = { errorRate: 0.9 };

const steps = (outcomes: Record<string, Outcome>) => (recorder: Recorder) => {
  for (const [step, outcome] of Object.entries(outcomes)) {
    recorder.planned(0, step);
    recorder.ended(0, outcome, step);
  }
};

test.for<[object, string]>([
  [[], '"thresholds" to be an object'],
  [{ steps: 1 }, '"thresholds.steps" to be an object'],
  [{ rates: 1 }, '"thresholds.rates" to be an object'],
  [{ steps: { a: { p9: 1 } } }, 'it has p50, p90, p95, p99, max, errorRate, throughput. Did'],
  [{ rates: { a: { min: 2 } } }, '"thresholds.rates.a.min" to be a number from 0 to 1,'],
  [{ checks: 90 }, '"thresholds.checks" to be a number from 0 to 1,'],
  [{ throughput: '5s' }, '"thresholds.throughput" to be a number'],
  [{ p99: 500 }, 'after 500 ms, so it could not see "thresholds.p99" exceed 500 ms.'],
])('the thresholds %j are refused', ([thresholds, message]) => {
  expect(() => reportOf([], { thresholds, timeout: 500 })).toThrow(message);
});

test.for<[object, (recorder: Recorder) => void, string]>([
  [
    { steps: { c: { p50: 1 } } },
    steps({}),
    '"c" has a threshold, but no such step ran. Those that did: none.',
  ],
  [{ steps: { c: { p50: 1 } } }, steps({ a: took(1), b: took(1) }), 'Those that did: "a", "b".'],
  [
    { ...lenient, steps: { a: { p50: 1 } } },
    steps({ a: refused }),
    '"a" has a threshold on latency, but got no responses.',
  ],
  [{ rates: { c: { min: 0 } } }, steps({}), 'Those it did: none.'],
  [
    { trends: { c: { min: 0 } } },
    (r) => (r.trended('a', 1), r.trended('b', 1)),
    'Those it did: "a", "b".',
  ],
  [
    lenient,
    steps({ a: { kind: 'dropped' } }),
    'it dropped 1. The server did not get the planned load. Lower it',
  ],
])('%j cannot be judged: %#', ([thresholds, more, problem]) => {
  expect(reportOf([took(1)], { thresholds }, more)).toMatchObject({
    passed: false,
    problems: [expect.stringContaining(problem)],
  });
});

test('with no response, a threshold on latency is not shown as met', () => {
  const { thresholds, problems } = reportOf([refused], { thresholds: { p99: 5 } });
  expect(thresholds.map(({ figure }) => figure)).toEqual(['errorRate']);
  expect(problems).toEqual([expect.stringContaining('No responses')]);
});

test('a threshold on the latency of a step does not excuse its errors', () => {
  const report = reportOf([], { thresholds: { steps: { a: { p50: 5 } } } }, (recorder) => {
    steps({ a: took(1) })(recorder);
    steps({ a: refused })(recorder);
  });
  expect(report).toMatchObject({ passed: false, problems: [] });
});

test.for([
  [0.75, true],
  [0.76, false],
  [1, false],
] as const)('3 of 4 checks against %d: %s', ([checks, passed]) => {
  const timedOut = { kind: 'timedOut', latency: 900 } as const;
  const report = reportOf([took(1), timedOut], { thresholds: { ...lenient, checks } }, (r) => {
    for (const n of [1, 2, 3, 4]) r.checked('positive', n > 1);
  });
  expect(report).toMatchObject({ passed, problems: [] });
});

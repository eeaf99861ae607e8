import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, reportOf, took } from '../../test/harness.js';
import { Tally } from '../record/tally.js';
import { checkOut, writeOut } from './files.js';
import { htmlPage } from './html.js';
import { failureText, summaryText } from './summary.js';

const hundred = Array.from({ length: 100 }, (_, i) => took((i + 1) / 100));
const refused = { kind: 'failed', reason: 'ECONNREFUSED' } as const;

test('percentiles are finer than a millisecond', () => {
  const { latency, distribution, timeline } = reportOf(hundred);
  expect(latency).toEqual({
    min: 0.01,
    mean: 0.505,
    p50: 0.5,
    p90: 0.9,
    p95: 0.95,
    p99: 0.99,
    max: 1,
  });
  expect(distribution.reduce((sum, bin) => sum + bin.count, 0)).toBe(100);
  expect(timeline.at(-1)).toEqual({ at: 750, planned: 0, ok: 400, errors: 0, p50: 0.5, p99: 0.99 });
});

test('a backlog lowers the throughput', () => {
  const tally = new Tally();
  tally.add(took(4000), 4000);
  expect(tally.figures(1000).throughput).toBe(0.25);
});

test('thresholds hold at their limit, and show actual against allowed beyond it', () => {
  const outcomes = [...hundred.slice(1), refused];
  const atLimit = { p99: 1, errorRate: 0.01, throughput: 99 };
  expect(reportOf(outcomes, { thresholds: atLimit }).passed).toBe(true);
  const report = reportOf(outcomes, { thresholds: { max: 0.99999, p50: 5, throughput: 100 } });
  expect(report.passed).toBe(false);
  expect(failureText(report).split('\n  ')).toEqual([
    'The load test failed: GET http://127.0.0.1:1/, 1 a second for 1 s',
    'max is 1 ms; allowed: at most 0.99999 ms',
    'throughput is 99/s; allowed: at least 100/s',
    'errorRate is 1%; allowed: at most 0%',
    '100 planned: 99 ok, 1 failed, 0 timed out, 0 dropped (1 × ECONNREFUSED)',
  ]);
  expect(summaryText(report)).toContain('✓ p50 is 0.51 ms; allowed: at most 5 ms');
});

test('a rare check that always fails is not hidden by a common one', () => {
  const report = reportOf(hundred, { thresholds: { checks: 0.9 } }, (recorder) => {
    for (let i = 0; i < 99; i++) recorder.checked('common', true);
    recorder.checked('__proto__', false);
  });
  expect(failureText(report)).toContain('checks of "__proto__" is 0%; allowed: at least 90%');
});

test.for([
  ['No responses: 1 × ECONNREFUSED', () => reportOf([refused])],
  ['No responses: no request', () => reportOf([])],
  ['never called', () => reportOf(hundred, { thresholds: { checks: 0.5 } })],
  [
    'no such step ran',
    () => reportOf(hundred, { thresholds: { steps: { toString: { p50: 1 } } } }),
  ],
  ['unaccounted for', () => reportOf(hundred, {}, (recorder) => recorder.planned(0))],
  ['1 of 1 starts were over 100 ms late', () => reportOf(hundred, {}, (r) => r.reached(0, 101))],
  [
    'it dropped 1',
    () => reportOf([...hundred, { kind: 'dropped' }], { thresholds: { errorRate: 0.5 } }),
  ],
] as const)('fails with: %s', ([message, report]) => {
  expect(report()).toMatchObject({ passed: false, problems: [expect.stringContaining(message)] });
});

test('the page keeps names as text, hides secrets and loads nothing', () => {
  const url = 'http://me:hunter2@127.0.0.1:1/?token=hunter2';
  const page = htmlPage(reportOf(hundred, { name: '<script>', url }));
  expect(page).toContain('<title>&#60;script&#62;</title>');
  expect(page.match(/<svg/g)).toHaveLength(3);
  for (const each of [page, htmlPage(reportOf([])), htmlPage(reportOf([took(1)]))]) {
    expect(each).not.toMatch(/<script|src=|href=|hunter2|NaN|Infinity|undefined/);
  }
});

test('each run adds a sample to the benchmark file, and a failed one says so', (t) => {
  const bench = join(folder(t), 'new', 'load.txt');
  writeOut({ bench }, reportOf(hundred, { name: 'users > a list' }));
  checkOut({ bench });
  writeOut({ bench }, reportOf([refused], { name: 'down' }));
  expect(readFileSync(bench, 'utf8').match(/.*Benchmark.*/g)).toEqual([
    'BenchmarkLoad/users/a_list\t100\t500000 p50-ns\t950000 p95-ns\t990000 p99-ns\t100 req/s\t0 errors/req',
    'BenchmarkLoad/down\t1\t0 req/s\t1 errors/req',
    '--- FAIL: BenchmarkLoad/down',
  ]);
});

test.for(['json', 'html', 'bench'])('out.%s replaces only what load() wrote', (kind, t) => {
  const path = join(folder(t), 'file');
  writeOut({ [kind]: path }, reportOf(hundred));
  checkOut({ [kind]: path });
  writeFileSync(path, '{ "mine": true }');
  expect(() => checkOut({ [kind]: path })).toThrow('is not a file that load() wrote');
});

test('the JSON keeps every field of its first format', () => {
  const stored = readFileSync(
    new URL('../../testdata/format-1/report.json', import.meta.url),
    'utf8',
  );
  const report = reportOf([took(1), took(20), refused], { thresholds: { p99: 5 } }, (recorder) => {
    recorder.planned(0, 'list');
    recorder.ended(0, took(2), 'list');
    recorder.checked('has users', true);
  });
  expect(JSON.parse(JSON.stringify(report))).toMatchObject(JSON.parse(stored));
});

test.for([
  [{ users: 1, rate: undefined }, 3],
  [{}, 2],
] as const)('with %j, what is open when the warm-up ends counts', ([options, planned]) => {
  const { requests, steps } = reportOf([], { ...options, warmUp: '1s' }, (recorder) => {
    const timedOut = { kind: 'timedOut', latency: 900 } as const;
    for (const [at, outcome] of [
      [-1, timedOut],
      [1, timedOut],
      [1, took(2)],
      [500, took(501)],
    ] as const) {
      recorder.planned(-900, 'a');
      recorder.time = () => at;
      recorder.ended(-900, outcome, 'a');
    }
  });
  expect(requests).toMatchObject({ planned, ok: planned - 1, timedOut: 1 });
  expect(steps.a!.requests).toEqual(requests);
});

const twoSteps = (failing: string) => (recorder) => {
  for (const step of ['search', 'pay']) {
    for (const outcome of [took(1), step === failing ? refused : took(1)]) {
      recorder.planned(0, step);
      recorder.ended(0, outcome, step);
    }
  }
};

test("a step's errorRate holds for that step, and for no other", () => {
  const steps = { search: { errorRate: 0.5 } };
  expect(reportOf([], { thresholds: { steps } }, twoSteps('search')).passed).toBe(true);
  expect(failureText(reportOf([], { thresholds: { steps } }, twoSteps('pay')))).toContain(
    'errorRate outside "search" is 50%; allowed: at most 0%',
  );
  expect(reportOf([], { thresholds: { steps, errorRate: 0.1 } }, twoSteps('search')).passed).toBe(
    false,
  );
});

test("a scenario's rates and trends are shown and judged", () => {
  const report = (thresholds) =>
    reportOf(hundred, { thresholds }, (recorder) => {
      for (const n of [1, 2, 3, 4]) recorder.rated('hit', n > 1);
      for (const n of [1, 2, 3, 4]) recorder.trended('items', n);
    });
  const atLimit = report({
    rates: { hit: { min: 0.75, max: 0.75 } },
    trends: { items: { min: 1, mean: 2.5, max: 4 } },
  });
  expect(atLimit).toMatchObject({ passed: true, rates: { hit: { count: 4, rate: 0.75 } } });
  expect(summaryText(atLimit)).toMatch(/hit +4 +75%[^]*items +4 +1 +2.5 +2 /);
  const missed = report({
    rates: { hit: { min: 0.8 }, hot: { max: 1 } },
    trends: { items: { p95: 3, min: 2 } },
  });
  expect(failureText(missed).split('\n  ').slice(1, -1)).toEqual([
    '"hot" has a threshold, but user.rate() never recorded it. Those it did: "hit".',
    'rate of "hit" is 75%; allowed: at least 80%',
    'p95 of "items" is 4; allowed: at most 3',
    'min of "items" is 1; allowed: at least 2',
  ]);
  expect(() => report({ rates: { hit: { p95: 1 } } })).toThrow('no threshold "p95"');
  expect(() => report({ trends: { items: {} } })).toThrow('one or more of min, mean');
});

test("the page has users over time, each step's errors, and round ticks", () => {
  const page = htmlPage(
    reportOf(hundred, {}, (recorder) => (twoSteps('pay')(recorder), recorder.present(2))),
  );
  expect(page).toContain('<td>pay</td><td>1</td><td>ECONNREFUSED</td>');
  const ticks = (label, pattern) =>
    new RegExp(`aria-label="${label}".*?</svg>`).exec(page)![0].match(pattern)!.join();
  expect(ticks('Users over time', /(?<="end">)[\d.]+/g)).toBe('0,1,2');
  expect(ticks('Latency distribution', /(?<="middle">)[\d.]+/g)).toBe(
    '0.01,0.02,0.05,0.1,0.2,0.5,1,2',
  );
});

test('the timeline ends with the run, and keeps the errors and delays that follow', () => {
  const { timeline } = reportOf([], {}, (recorder) => {
    for (const [at, outcome] of [
      [990, took(1)],
      [1010, took(2)],
      [3000, refused],
    ] as const) {
      recorder.time = () => at;
      recorder.planned(980);
      recorder.ended(980, outcome);
    }
  });
  expect(timeline.at(-1)).toEqual({ at: 1000, planned: 12, ok: 4, errors: 4, p50: 1, p99: 2 });
});

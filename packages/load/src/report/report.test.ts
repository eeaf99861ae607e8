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
    for (let i = 0; i < 99; i++) recorder.checked(0, 'common', true);
    recorder.checked(0, '__proto__', false);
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
    recorder.checked(0, 'has users', true);
  });
  expect(JSON.parse(JSON.stringify(report))).toMatchObject(JSON.parse(stored));
});

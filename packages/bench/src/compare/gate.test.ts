import type { TestScope } from '@kit/core';
import { expect, test } from 'vitest';
import { around, inFolder, kitBench, lines } from '../../test/cli.js';

/** The JSON report on one file, or on two with a limit. */
async function report(t: TestScope, [old, after]: string[], limit = '20%') {
  inFolder(t, { old: old!, new: after ?? '' });
  const rest = after === undefined ? [] : ['new', `--fail-above=${limit}`];
  return JSON.parse((await kitBench('compare', 'old', ...rest, '--format=json')).stdout);
}

const both = (values: number[], unit?: string) =>
  lines('A', values, unit) + lines('B', values, unit);
/** Samples of which the last `some` are 1, and the others `rest`. */
const ones = (some: number, n: number, rest = 0) =>
  Array.from({ length: n }, (_, i) => (i < n - some ? rest : 1));

test.for([
  [
    both(around(100)),
    both(around(110)),
    '12.25%',
    'Passed: nothing is significantly worse by 12.25% or more.',
  ],
  [
    both(around(100)),
    both(around(110)),
    '7%',
    'Failed: significantly worse by 7% or more: A +10.00% sec/op, B +10.00% sec/op.',
  ],
  [
    both(ones(0, 20)),
    both(ones(9, 20)),
    '0%',
    'Passed: nothing is significantly worse by 0% or more.',
  ],
  [
    both([1]),
    both([1]),
    '5%',
    'Not passed: too few samples to detect a change in A, B. Take at least 4 for each file; --count 10 is better.',
  ],
  [
    both(ones(0, 9), 'errors'),
    both(ones(1, 9), 'errors'),
    '5%',
    'Not passed: more samples have errors in A, B. Find their cause.',
  ],
])('the verdict says why: %#', async ([old, after, limit, message], t) => {
  expect((await report(t, [old!, after!], limit)).gate.message).toBe(message);
});

test.for(['-5%', '5%%', '5.%', '5.x%'])('%s is no limit', async (limit, t) => {
  await expect(report(t, ['', ''], limit)).rejects.toThrow('takes a percentage');
});

test.for<[string, number[], number[], string]>([
  ['never any', ones(0, 10), ones(0, 10), 'passed'],
  ['a few more, by chance', ones(1, 10), ones(2, 10), 'passed'],
  ['significantly more often', ones(1, 30), ones(14, 30), 'undecided'],
  ['more often, in fewer samples', ones(1, 100), ones(4, 10), 'undecided'],
  ['significantly less often', ones(14, 30), ones(1, 30), 'passed'],
  ['more often, but far fewer', [0, ...around(9)], around(1), 'passed'],
  ['as many as before', around(5), around(5), 'passed'],
  ['a new unit, in one sample', [], ones(1, 10), 'undecided'],
])('errors: %s', async ([, old, after, verdict], t) => {
  const files = [old, after].map((each) => lines('A', around(9)) + lines('A', each, 'errors/op'));
  expect((await report(t, files)).gate.verdict).toBe(verdict);
});

test('a new unit counts as having been zero only if it shows errors', async (t) => {
  const old = lines('A', around(9));
  const after = old + lines('A', around(0), 'errors/op') + lines('A', around(5), 'B/op');
  const { tables } = await report(t, [old, after]);
  expect(tables.map(({ rows }) => rows[0].old?.n)).toEqual([10, undefined, undefined]);
});

test('one file has its time first, a direction, and a mean of several rows', async (t) => {
  const file =
    lines('A', [1], 'req/s') + lines('A', [1], 'p99-ns') + lines('A', [2e9]) + lines('B', [8e9]);
  const { tables } = await report(t, [file]);
  expect(tables.map(({ unit, better, geomean }) => [unit, better, geomean])).toEqual([
    ['sec/op', 'lower', { old: expect.closeTo(4), n: 2 }],
    ['p99-sec', 'lower', undefined],
    ['req/s', 'higher', undefined],
  ]);
});

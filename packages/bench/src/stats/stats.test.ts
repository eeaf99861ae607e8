import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canTellApart, mannWhitney } from './mann-whitney.js';
import { geometricMean, median, medianInterval } from './median.js';

const upTo = (n: number) => Array.from({ length: n }, (_, i) => i + 1);
const samples = (maxLength: number) => fc.array(fc.nat(5), { minLength: 1, maxLength });

/** Tries every way to deal the values into two groups of these sizes. */
function byEnumeration(a: number[], b: number[]) {
  const all = [...a, ...b];
  const u = (x: number[], y: number[]) =>
    x.flatMap((i) => y.map((j) => Math.sign(i - j))).reduce((sum, each) => sum + each);
  const us: number[] = [];
  for (let mask = 0; mask < 2 ** all.length; mask++) {
    const side = (bit: number) => all.filter((_, i) => ((mask >> i) & 1) === bit);
    if (side(1).length === a.length) us.push(u(side(1), side(0)));
  }
  const seen = u(a, b);
  const tails = [us.filter((each) => each <= seen), us.filter((each) => each >= seen)];
  return Math.min(1, (2 * Math.min(...tails.map((tail) => tail.length))) / us.length);
}

test('p is exact for small samples, ties included', () => {
  fc.assert(
    fc.property(samples(5), samples(5), (a, b) => {
      expect(mannWhitney(a, b)).toBeCloseTo(byEnumeration(a, b), 12);
    }),
    { seed: 1 },
  );
});

test.for([
  [1, 1, false],
  [3, 3, false],
  [3, 4, false],
  [3, 5, true],
  [4, 4, true],
  [1, 10, false],
  [1, 100, false],
] as const)('%i against %i samples can be significant: %s', ([a, b, can]) => {
  expect(canTellApart(a, b)).toBe(can);
});

test("p agrees with SciPy's, exact and approximate", () => {
  const from0 = (n: number) => upTo(n).map((i) => i - 1);
  const even = from0(50).map((i) => i * 2);
  const shifted = even.map((i) => i + 21);
  expect(mannWhitney(even, shifted)).toBeCloseTo(0.0010550164711136663, 12);
  const [a, b] = [from0(60).map((i) => i % 17), from0(70).map((i) => (i % 19) + 1)];
  expect(mannWhitney(a, b)).toBeCloseTo(0.03572959123189803, 12);
});

test('large samples that are apart or alike give 0 and 1', () => {
  const far = upTo(500).map((i) => i + 500);
  expect([mannWhitney(upTo(500), far), mannWhitney(far, far)]).toEqual([0, 1]);
});

test('swapping the samples gives the same p', () => {
  const any = fc.array(fc.nat(30), { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(any, any, (a, b) => mannWhitney(a, b) === mannWhitney(b, a)),
    { seed: 1, numRuns: 40 },
  );
});

test.for([
  [1, undefined],
  [5, undefined],
  [6, [1, 6]],
  [8, [1, 7]],
  [10, [2, 9]],
  [20, [6, 15]],
  [2000, [956, 1044]],
] as const)('the interval of %i samples is at ranks %j', ([n, ranks]) => {
  expect(medianInterval(upTo(n).reverse())).toEqual(ranks);
});

test('median and geometric mean', () => {
  expect([median([10, 9, 1]), median([10, 9, 1, 2])]).toEqual([9, 5.5]);
  expect(geometricMean([2, 8])).toBeCloseTo(4, 12);
});

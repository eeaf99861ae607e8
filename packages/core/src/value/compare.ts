import { Comparison, type CompareOptions, type Difference } from './comparison.js';

/** `unknown`: nothing that can be seen differs, but not everything can be seen. */
export type Verdict = 'same' | 'different' | 'unknown';

/** Whether `actual` is what `expected` describes. Matchers may stand anywhere in `expected`. */
export function compare(expected: unknown, actual: unknown, options: CompareOptions = {}): Verdict {
  const walk = { options, benefitOfDoubt: false, hasDoubted: false };
  const same = new Comparison(walk).run(expected, actual);
  const dependsOnDoubt =
    walk.hasDoubted &&
    new Comparison({ ...walk, benefitOfDoubt: true }).run(expected, actual) !== same;
  return dependsOnDoubt ? 'unknown' : same ? 'same' : 'different';
}

/** What certainly differs or, if nothing does, the places that cannot be compared. */
export function differences(
  expected: unknown,
  actual: unknown,
  options: CompareOptions = {},
): Difference[] {
  const found: Difference[] = [];
  const walk = { options, benefitOfDoubt: true, hasDoubted: false };
  if (new Comparison(walk, found).run(expected, actual) && walk.hasDoubted)
    new Comparison({ ...walk, benefitOfDoubt: false }, found).run(expected, actual);
  return found;
}

import { argumentsMatch, type Difference } from '../values/compare.js';
import { isObject, kindOf } from '../values/kind.js';
import { memberName, printPair } from './print.js';

const MAX_FIELDS = 10;

export interface Pairing {
  expected: readonly unknown[] | undefined;
  actual: readonly unknown[];
}

function differences({ expected, actual }: Pairing): Difference[] {
  const found: Difference[] = [];
  try {
    if (expected !== undefined) argumentsMatch(expected, actual, found);
  } catch {
    // A matcher met a value that it was not written for. What was found up to it still helps.
    found.push({ path: [], expected, actual });
  }
  return found;
}

/** A wrong argument is further off than a wrong field, and that than a field of a field. */
const distance = (found: Difference[]): number =>
  found.reduce((sum, { path }) => sum + 4 ** -path.length, 0);

/** The candidate whose arguments differ least, and of equals the first. */
export function closest<T extends Pairing>(
  candidates: readonly T[],
): (T & { differences: Difference[] }) | undefined {
  return candidates
    .map((candidate) => ({ ...candidate, differences: differences(candidate) }))
    .sort((a, b) => distance(a.differences) - distance(b.differences))[0];
}

function label([index, ...keys]: PropertyKey[], argumentCount: number): string {
  if (index === undefined) return 'arguments';
  const field = keys.reduce<string>(memberName, '');
  const argument = `argument ${Number(index) + 1}`;
  if (field === '') return argument;
  return argumentCount > 1 ? `${argument}, ${field}` : field;
}

function equalsOnlyItself(value: unknown): boolean {
  return isObject(value) && ['handle', 'private'].includes(kindOf(value));
}

/** `-` is what was expected and `+` what came, one pair of lines for each field. */
export function diffLines(pairing: Pairing & { differences: Difference[] }): string[] {
  const count = Math.max(pairing.expected?.length ?? 0, pairing.actual.length);
  const lines = pairing.differences.slice(0, MAX_FIELDS).flatMap(({ path, expected, actual }) => {
    const [wanted, got] = printPair(expected, actual);
    const name = label(path, count);
    const pair = [`  - ${name}: ${wanted}`, `  + ${name}: ${got}`];
    if (!equalsOnlyItself(expected) || !equalsOnlyItself(actual)) return pair;
    return [
      ...pair,
      '    These match only if they are one object. To compare fields, use arg.like().',
    ];
  });
  const more = pairing.differences.length - MAX_FIELDS;
  return more > 0 ? [...lines, `  and ${more} more`] : lines;
}

import {
  className,
  compare,
  isObject,
  kindOf,
  printAccess,
  printPair,
  type Difference,
} from '@kit/core/value';
import { argumentDifferences } from '../values/arguments.js';

const MAX_FIELDS = 10;

export interface Pairing {
  expected: readonly unknown[] | undefined;
  actual: readonly unknown[];
}

function differences({ expected, actual }: Pairing): Difference[] {
  try {
    return expected === undefined ? [] : argumentDifferences(expected, actual);
  } catch {
    // A matcher met a value that it was not written for.
    return [{ path: [], expected, actual }];
  }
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
  const field = keys.reduce<string>(printAccess, '');
  const argument = `argument ${Number(index) + 1}`;
  if (field === '') return argument;
  return argumentCount > 1 ? `${argument}, ${field}` : field;
}

/** Why two values that may print alike do not match. */
function hint(expected: unknown, actual: unknown): string[] {
  if (!isObject(expected) || !isObject(actual) || kindOf(expected) === 'matcher') return [];
  if (kindOf(expected) === 'handle' && kindOf(actual) === 'handle')
    return [
      '    These match only if they are one object. To compare fields, use arg.like() or arg.instance().',
    ];
  if (compare(expected, actual) !== 'unknown') return [];
  const name = className(expected);
  return [
    `    Kit cannot see all of a ${name}. Write arg.instance(${name}, fields), or use arg.where().`,
  ];
}

/** `-` is what was expected and `+` what came, one pair of lines for each field. */
export function diffLines(pairing: Pairing & { differences: Difference[] }): string[] {
  const count = Math.max(pairing.expected?.length ?? 0, pairing.actual.length);
  const lines = pairing.differences.slice(0, MAX_FIELDS).flatMap(({ path, expected, actual }) => {
    const [wanted, got] = printPair(expected, actual);
    const name = label(path, count);
    return [`  - ${name}: ${wanted}`, `  + ${name}: ${got}`, ...hint(expected, actual)];
  });
  const more = pairing.differences.length - MAX_FIELDS;
  return more > 0 ? [...lines, `  and ${more} more`] : lines;
}

import {
  compare,
  Copier,
  differences,
  isMatcher,
  type CompareOptions,
  type Difference,
  type Tester,
  type Verdict,
} from '@kit/core/value';

/** Where vitest and Jest both keep what `expect.addEqualityTesters` was given. */
const RUNNER_STATE = Symbol.for('$$jest-matchers-object');

export function testers(): readonly Tester[] | undefined {
  type State = { customEqualityTesters?: Tester[] } | undefined;
  const added = (globalThis as Record<symbol, State>)[RUNNER_STATE]?.customEqualityTesters;
  return added?.length ? added.map(afterMatchers) : undefined;
}

/** As in the runner, a tester never sees a matcher, which it would take for a value of another class. */
function afterMatchers(tester: Tester): Tester {
  return function (expected, actual, all) {
    return isMatcher(expected) ? undefined : tester.call(this, expected, actual, all);
  };
}

export type Memo = CompareOptions['memo'];

export function areIdentical(expected: readonly unknown[], actual: readonly unknown[]): boolean {
  return (
    expected.length === actual.length && expected.every((item, i) => Object.is(item, actual[i]))
  );
}

export function compareArguments(
  expected: readonly unknown[],
  actual: readonly unknown[],
  memo?: Memo,
  isSimple?: boolean,
): Verdict {
  return compare(expected, actual, { lists: true, testers: testers(), memo, isSimple });
}

/** Each path starts with the argument's index. */
export function argumentDifferences(
  expected: readonly unknown[],
  actual: readonly unknown[],
): Difference[] {
  return differences(expected, actual, { lists: true, testers: testers() });
}

export function snapshotArguments(
  args: readonly unknown[],
  copier = new Copier(),
): readonly unknown[] {
  return args.map((value) => copier.copy(value));
}

import { relative } from 'node:path';
import { foldCase, testName, testsOf, testStem, type TestScope } from '@kit/core';

/** What a test tells `kit-golden prune`, through vitest's `task.meta`. */
export interface GoldenMeta {
  kitGolden?: string[];
}

/** What vitest does with its own snapshots: write `all`, only `new` ones, or `none` (in CI). */
export function updateMode({ task }: TestScope): 'all' | 'new' | 'none' {
  const state: { snapshotState?: object } | undefined = task.context?.expect.getState();
  const snapshots = (state?.snapshotState ?? {}) as Record<string, unknown>;
  // The first releases of vitest 4.1 have only the private field.
  const mode = snapshots.snapshotUpdateState ?? snapshots._updateSnapshot;
  return mode === 'all' || mode === 'new' ? mode : 'none';
}

export function recordUse({ task }: TestScope, fileName: string): void {
  const used = ((task.meta as GoldenMeta).kitGolden ??= []);
  if (!used.includes(fileName)) used.push(fileName);
}

/** A test that does not run claims no file, so its file could be overwritten unnoticed. */
export function checkNoSkippedTwin(t: TestScope): void {
  const stem = foldCase(testStem(t.task));
  const twin = testsOf(t.task.file).find(
    (test) => test.mode === 'skip' && foldCase(testStem(test)) === stem,
  );
  if (twin === undefined) return;
  throw new Error(
    `The test "${testName(t)}" and the skipped test "${testName({ task: twin })}" would share ` +
      `the file name "${stem}". Rename one.`,
  );
}

export function updateCommand({ task }: TestScope): string {
  const file = relative(process.cwd(), task.file.filepath).replaceAll('\\', '/');
  const word = /^\w[\w./-]*$/.test(file) ? file : `'./${file.replaceAll("'", String.raw`'\''`)}'`;
  // The file comes first, because -u takes an optional value.
  return `npx vitest run ${word} -u`;
}

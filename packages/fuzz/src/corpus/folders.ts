import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { foldCase, testsOf, testStem, type TestScope } from '@kit/core';

export const shown = (path: string): string => relative(process.cwd(), path);

function namesIn(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(folder).sort()
    : [];
}

export function entriesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => /^[^.].*\.json$/i.test(name))
    .map((name) => join(folder, name));
}

const testOf = (folderName: string): string => foldCase(folderName.split('.')[0]!);

/** The folders that each test file's calls have read. */
const replayed = new WeakMap<object, Set<string>>();

function checkEmpty(folder: string, own: string): void {
  if (entriesIn(folder).length === 0) return;
  throw new Error(
    `The saved failures in ${shown(folder)} belong to no test, so nothing replays them. If something ` +
      `was renamed, move them: this test's go in ${shown(own)}. Otherwise delete them.`,
  );
}

/**
 * The folder for `stem`. Fails the test over entries that nothing replays: renaming a file, a test
 * or a call would otherwise drop its regression cases without a word.
 */
export function openFolder(t: TestScope, stem: string): string {
  const { file } = t.task;
  const [here, fileName] = [dirname(file.filepath), basename(file.filepath)];
  const root = join(here, 'testdata', 'fuzz');
  const own = join(root, fileName, stem);
  const read = (replayed.get(file) ?? new Set()).add(foldCase(stem));
  replayed.set(file, read);

  for (const owner of namesIn(root)) {
    if (!/\.[cm]?[jt]sx?$/.test(owner) || existsSync(join(here, owner))) continue;
    for (const name of namesIn(join(root, owner))) checkEmpty(join(root, owner, name), own);
  }
  const tests = testsOf(file).map((test) => foldCase(testStem(test)));
  for (const name of namesIn(dirname(own))) {
    const folder = join(dirname(own), name);
    const owners = tests.filter((test) => test === testOf(name)).length;
    if (owners === 0) checkEmpty(folder, own);
    if (owners !== 1 || testOf(name) !== testOf(stem)) continue;
    t.onTestFinished(() => {
      if (t.task.result?.state === 'pass' && !read.has(foldCase(name))) checkEmpty(folder, own);
    });
  }
  return own;
}

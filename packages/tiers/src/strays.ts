import { isIgnored, SCRIPT_EXTENSIONS, type Sorter } from './file-names.js';

const HINT = new RegExp(
  String.raw`(?:(?:^|/)__tests__/.*|(?:^|[/._-])(?:[Tt]ests?|[Ss]pecs?|i(?:test|spec)|e2e|int|integration|unit)|[a-z](?:Test|Spec)s?|(?:^|/)test[_-][^/]*)` +
    String.raw`\.(?:${SCRIPT_EXTENSIONS.join('|')})$`,
);
/** At the start of a line, so that a function that declares tests for its callers does not count. */
const DECLARES = /^(?:describe|suite|test|it)(?:\.\w+)*\s*[(`]/m;
const OTHER_RUNNER =
  /(?:from|require\(|types=)\s*['"](?:node:test|bun:test|@jest\/globals|@playwright\/test|@wdio\/globals|@japa\/runner|ava|tape?|uvu|mocha|cypress)['"]/;

/** Whether a file's text declares tests that vitest could be meant to run. */
export function holdsTests(text: string): boolean {
  return !OTHER_RUNNER.test(text) && DECLARES.test(text);
}

/** The files that are named like tests, declare some, and have no tier. */
export function straysIn(
  files: readonly string[],
  tierOf: Sorter,
  read: (file: string) => string,
): string[] {
  return files.filter(
    (file) =>
      HINT.test(file) && !isIgnored(file) && tierOf(file) === undefined && holdsTests(read(file)),
  );
}

const MOST_NAMED = 10;

export function listOf(files: readonly string[]): string {
  const more = files.length > MOST_NAMED ? [`and ${files.length - MOST_NAMED} more`] : [];
  return [...files.slice(0, MOST_NAMED), ...more].map((line) => `\n  ${line}`).join('');
}

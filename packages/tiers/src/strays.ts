import { IS_SCRIPT, isIgnored, SCRIPT_EXTENSIONS, type Sorter } from './file-names.js';

const HINT = new RegExp(
  String.raw`(?:(?:^|/)__tests__/.*|(?:^|[/._-])(?:[Tt]ests?|[Ss]pecs?|i(?:test|spec)|e2e|int|integration|unit)|[a-z](?:Test|Spec)s?|(?:^|/)test[_-][^/]*)` +
    String.raw`\.(?:${SCRIPT_EXTENSIONS.join('|')})$`,
);
const DECLARES = /^(?:describe|suite|test|it)(?:\.\w+)*\s*[(`]/m;
/** As in a loop. In a file that exports something, it may be a function that declares tests for its callers. */
const DECLARES_INSIDE =
  /(?:^|[){]|=>)[ \t]*(?:describe|suite|test|it)(?:\.\w+)*\(\s*['"`[]|^[ \t]+(?:describe|suite|test|it)\(.*=>/m;
const EXPORTS = /^export\b|\bexports\b/m;
const IN_SOURCE = /^[ \t]*if\s*\(\s*import\.meta\.vitest\b/m;
const OTHER_RUNNER =
  /(?:from|require\(|types=)\s*['"](?:node:test|bun:test|@jest\/globals|@playwright\/test|@wdio\/globals|@japa\/runner|ava|tape?|uvu|mocha|cypress)['"]/;

/** Whether a file's text declares tests that vitest could be meant to run. */
export function holdsTests(text: string): boolean {
  if (OTHER_RUNNER.test(text)) return false;
  return DECLARES.test(text) || (DECLARES_INSIDE.test(text) && !EXPORTS.test(text));
}

/** Whether a file is a script with tests under `import.meta.vitest`. */
export function hasInSourceTests(file: string, read: (file: string) => string): boolean {
  return IS_SCRIPT.test(file) && !isIgnored(file) && IN_SOURCE.test(read(file));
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

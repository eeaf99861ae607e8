import { resolve } from 'node:path';
import type { Report } from '../report/report.js';
import type { Run } from '../run.js';
import { faultOf, today, type Entry } from './file.js';

/** Excuses the tests with a sound entry, and makes a problem of every other entry. */
export function applyQuarantine(
  report: Report,
  entries: readonly Entry[],
  runs: readonly Run[],
): Report {
  const seen = runs.flatMap(({ results }) => results);
  const faults = entries.map((entry) => {
    const names = seen.filter(({ file }) => resolve(file) === entry.file).map(({ name }) => name);
    return faultOf(entry, today(), names.length === 0 ? undefined : names);
  });
  const sound = entries.filter((_, index) => faults[index] === undefined);
  return {
    ...report,
    tests: report.tests.map((test) =>
      sound.some(({ file, name }) => name === test.name && file === resolve(test.file))
        ? { ...test, quarantined: true }
        : test,
    ),
    problems: [...report.problems, ...faults.filter((fault) => fault !== undefined)],
  };
}

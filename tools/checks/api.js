// Compares the public declarations with the reports in tools/api. With --write it brings those up
// to date, but never drops a name: a program that uses one must work with every later release.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { goneFrom, reportsOf } from '../api-report.js';

const FOLDER = 'tools/api';

function fail(problem) {
  console.error(problem);
  process.exitCode = 1;
}

mkdirSync(FOLDER, { recursive: true });
const reports = new Map(readdirSync(FOLDER).map((file) => [`${FOLDER}/${file}`, '']));
for (const [name, report] of await reportsOf('packages'))
  reports.set(`${FOLDER}/${name}.txt`, report);
for (const [path, report] of reports) {
  const stored = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const gone = goneFrom(stored, report);
  if (gone.length > 0) fail(`These names were released, and are gone:\n${gone.join('\n')}`);
  else if (process.argv.includes('--write')) writeFileSync(path, report);
  else if (report !== stored)
    fail(
      `The public API differs from ${path}. Run node tools/checks/api.js --write, and read the diff.`,
    );
}

import { existsSync, readdirSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { foldCase, UsageError } from '@kit/core';
import { GOLDEN_NAME } from '../files.js';
import { findGoldenFolders, type GoldenFolder } from './folders.js';
import type { Usage } from './reporter.js';
import { runTests } from './run-tests.js';

const HELP = `Usage: kit-golden prune [--check] [--config <file>]

Runs the test files that have golden files, in and below this folder, and removes the
golden files that no test used. If a test fails or is filtered out, nothing is removed.

  --check          only list the unused files, and exit with 1 if there are any
  --config <file>  the vitest config; by default each project's own
  -h, --help       show this text`;

/** Gives the usage, or the reason why it is not known in full. */
function learnUsage(folders: GoldenFolder[], root: string, config?: string): Usage[] | string {
  const projectOf = ({ project }: GoldenFolder): string => (config ? root : (project ?? root));
  const live = folders.filter(({ isOrphan }) => !isOrphan);
  const usage: Usage[] = [];
  for (const project of new Set(live.map(projectOf))) {
    const own = live.filter((folder) => projectOf(folder) === project);
    const report = runTests(
      project,
      own.map(({ testFile }) => testFile),
      config,
    );
    if (report === undefined) return 'The tests did not pass. Fix them first.';
    if (report.filter) return `The config sets ${report.filter}, so the run was partial. Unset it.`;
    usage.push(...report.files);
  }
  return usage;
}

function unusedIn(folder: GoldenFolder, usage: Usage[], root: string): string[] {
  // Several vitest projects may run one file.
  const runs = usage.filter(({ testFile }) => resolve(testFile) === folder.testFile);
  if (runs.length === 0 && !folder.isOrphan) {
    console.error(`Kept the files of ${relative(root, folder.testFile)}: vitest did not run it.`);
    return [];
  }
  const used = new Set(runs.flatMap((run) => run.used).map(foldCase));
  const spared = new Set(runs.flatMap((run) => run.spared).map(foldCase));
  return folder.files
    .filter((name) => !used.has(foldCase(name)))
    .filter((name) => !spared.has(foldCase(GOLDEN_NAME.exec(name)![1]!)))
    .map((name) => join(folder.path, name));
}

function remove(file: string): void {
  rmSync(file);
  for (const folder of [dirname(file), dirname(dirname(file))]) {
    if (readdirSync(folder).length > 0) return;
    rmdirSync(folder);
  }
}

function prune(root: string, isCheck: boolean, config: string | undefined): number {
  const folders = findGoldenFolders(root);
  const usage = learnUsage(folders, root, config);
  if (typeof usage === 'string') {
    console.error(`Nothing was ${isCheck ? 'checked' : 'removed'}. ${usage}`);
    return 1;
  }
  const unused = folders.flatMap((folder) => unusedIn(folder, usage, root));
  for (const file of unused) {
    if (!isCheck) remove(file);
    console.log(`${isCheck ? 'unused' : 'removed'} ${relative(root, file)}`);
  }
  if (unused.length === 0) console.log('Found no unused golden file.');
  if (unused.length === 0 || !isCheck) return 0;
  console.error('To remove them, run: npx --no -- kit-golden prune');
  return 1;
}

export function main(args: string[], cwd: string = process.cwd()): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      check: { type: 'boolean', default: false },
      config: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (positionals[0] !== 'prune') throw new UsageError(`The only command is prune.\n\n${HELP}`);
  if (positionals.length > 1) {
    throw new UsageError(
      `prune takes no filter, because a partial run cannot tell what is unused. Drop "${positionals[1]}".`,
    );
  }
  const config = values.config === undefined ? undefined : resolve(cwd, values.config);
  if (config !== undefined && !existsSync(config)) {
    throw new UsageError(`There is no config file ${values.config}.`);
  }
  return prune(realpathSync(cwd), values.check, config);
}

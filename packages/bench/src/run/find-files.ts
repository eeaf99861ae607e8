import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isForVitestBench, UsageError } from '@kit/core';

const BENCH_FILE = /\.bench\.([cm]?[jt]s|[jt]sx)$/;
const IGNORED_FOLDERS = ['node_modules', '.git', '.nx', 'dist', 'testdata'];

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return IGNORED_FOLDERS.includes(entry.name) ? [] : filesIn(path);
    return BENCH_FILE.test(entry.name) ? path : [];
  });
}

/** The files that `paths` name, and the benchmark files in the folders that they name. */
export function findFiles(paths: readonly string[]): string[] {
  const files = (paths.length > 0 ? paths : ['.']).flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) throw new UsageError(`${path} does not exist.`);
    const found = stats.isDirectory() ? filesIn(path) : [path];
    if (found.length > 0) return found;
    throw new UsageError(`there is no *.bench.ts file in ${path === '.' ? 'this folder' : path}.`);
  });
  const own = [...new Set(files.map((file) => relative('.', file)))].sort().filter((file) => {
    if (!isForVitestBench(readFileSync(file, 'utf8'))) return true;
    process.stderr.write(`${file} is for "vitest bench", and is left alone.\n`);
    return false;
  });
  if (own.length > 0) return own;
  throw new UsageError(
    'every file is for "vitest bench". Call benchmark() from @kit/bench in one.',
  );
}

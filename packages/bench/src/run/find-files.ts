import { readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { UsageError } from '@kit/core';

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
  return [...new Set(files.map((file) => relative('.', file)))].sort();
}

import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { refuse, suggest } from '@kit/core';
import type picomatch from 'picomatch';
import type { Settings } from '../config/keys.js';
import { hasHeader } from '../header.js';
import { isWithin, relativePath, statOf } from '../paths.js';
import { walk } from '../walk.js';
import { ts } from './compiler.js';

export const TYPESCRIPT = /(\.d)?\.([cm]?ts|tsx)$/;
const TEST = /\.(test|test-d|spec|bench)\.\w+$/;
const GENERATED = /@generated\b|\bauto-?generated\b|\bgenerated\b[^]*\bdo not (edit|modify)\b/i;

/** The real path of a source that is written as a path. */
export function locate(source: string, base: string, where: string): string {
  const path = resolve(base, source.replaceAll('\\', '/'));
  const stats = statOf(path);
  if (stats === undefined) {
    const siblings = statOf(dirname(path))?.isDirectory() ? readdirSync(dirname(path)) : [];
    refuse(where, `there is no file or folder ${source}.${suggest(basename(path), siblings)}`);
  }
  if (!stats.isDirectory() && !TYPESCRIPT.test(path))
    refuse(where, `${source} is not a TypeScript file.`);
  return realpathSync(path);
}

/** Tells whether `exclude` covers a path. */
export function exclusion({ exclude: { value, base } }: Settings): (path: string) => boolean {
  if (value.length === 0) return () => false;
  const paths = value.map((item) => resolve(base, item.replaceAll('\\', '/')));
  const globs = paths
    .map((path) => relativePath(base, path))
    .flatMap((glob) => [glob, `${glob}/**`]);
  const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  const matches = compile(globs, { dot: true, nonegate: true });
  return (path) => paths.some((item) => isWithin(item, path)) || matches(relativePath(base, path));
}

/** Whether the comments at the top of a file say that a tool wrote it. */
export function isMarkedGenerated(text: string): boolean {
  const end = ts.getLeadingCommentRanges(text, 0)?.at(-1)?.end ?? 0;
  return GENERATED.test(text.slice(0, end));
}

/** The source files of a folder. Tests, mocks, hidden folders and a build's output are none. */
export function filesIn(
  folder: string,
  settings: Settings,
  isBuilt: (file: string) => boolean,
): string[] {
  const isExcluded = exclusion(settings);
  const enter = (path: string): boolean =>
    settings.recursive.value && !basename(path).startsWith('.') && !isExcluded(path);
  return [...walk(folder, enter)].filter((file) => {
    if (!TYPESCRIPT.test(file) || TEST.test(file) || isExcluded(file) || isBuilt(file))
      return false;
    const text = readFileSync(file, 'utf8');
    return (
      !hasHeader(text) && (settings['include-auto-generated'].value || !isMarkedGenerated(text))
    );
  });
}

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText, writeAtomically } from '@kit/core';
import { emit, type Format } from './compiler.js';

/** Names the folder in which the processes of one run share what they have compiled. */
export const CACHE_VARIABLE = 'KIT_BENCH_COMPILED';

export const NEEDS_COMPILING = /\.([cm]?ts|[jt]sx)$/;

const CACHE = process.env[CACHE_VARIABLE];

function cachePath(file: string, format: Format): string {
  return join(CACHE!, `${createHash('sha256').update(file).digest('hex')}.${format}`);
}

/** What Node takes the file for, by its extension or else by the nearest package.json. */
export function formatOf(file: string): Format {
  if (/\.[cm][jt]s$/.test(file)) return /\.m.s$/.test(file) ? 'module' : 'commonjs';
  for (let path = file; dirname(path) !== path; path = dirname(path)) {
    const manifest = join(dirname(path), 'package.json');
    if (!existsSync(manifest)) continue;
    const { type } = JSON.parse(readText(manifest)) as { type?: unknown };
    return type === 'module' ? type : 'commonjs';
  }
  return 'commonjs';
}

export const wasCompiled = (file: string, format: Format): boolean =>
  existsSync(cachePath(file, format));

/** The file's JavaScript. Only the first process to need it loads the compiler. */
export function compiled(file: string, format: Format): string {
  if (wasCompiled(file, format)) return readFileSync(cachePath(file, format), 'utf8');
  const code = emit(file, format);
  writeAtomically(cachePath(file, format), code);
  return code;
}

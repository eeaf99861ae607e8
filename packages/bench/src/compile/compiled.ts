import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText, writeAtomically } from '@kit/core';
import { emit, exportedNames, type Format } from './compiler.js';

/** Names the folder in which the processes of one run share what they have compiled. */
export const CACHE_VARIABLE = 'KIT_BENCH_COMPILED';

export const NEEDS_COMPILING = /\.([cm]?ts|[jt]sx)$/;

const CACHE = process.env[CACHE_VARIABLE];

function cachePath(file: string, kind: string): string {
  return join(CACHE!, `${createHash('sha256').update(file).digest('hex')}.${kind}`);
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

/** Only the first process to need something loads the compiler. */
function cached(path: string, make: () => string): string {
  if (existsSync(path)) return readFileSync(path, 'utf8');
  const code = make();
  writeAtomically(path, code);
  return code;
}

/** The file's JavaScript. */
export function compiled(file: string, format: Format): string {
  return cached(cachePath(file, format), () => emit(file, format));
}

/** An ES module that hands on the exports of a CommonJS file, which Node cannot find in TypeScript. */
export function facade(file: string): string {
  return cached(cachePath(file, 'facade'), () => {
    const assigned = compiled(file, 'commonjs').match(/(?<=\bexports\.)[\w$]+(?= =)/g) ?? [];
    const names = [...new Set([...exportedNames(file), ...assigned])]
      .filter((name) => name !== 'default')
      .map((name) => JSON.stringify(name));
    return [
      `import { createRequire } from 'node:module';`,
      `const all = createRequire(import.meta.url)(${JSON.stringify(file)});`,
      'export default all;',
      ...names.map((name, i) => `const _${i} = all[${name}]; export { _${i} as ${name} };`),
    ].join('\n');
  });
}

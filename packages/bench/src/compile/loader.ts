import { readFileSync, realpathSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { register as resolveRequires } from 'tsx/cjs/api';
import { compiled, formatOf, NEEDS_COMPILING, wasCompiled } from './compiled.js';
import { loadCompiled } from './hooks.js';

const require = createRequire(import.meta.url);

type Load = (url: string, context: unknown) => unknown;
type Compilable = NodeJS.Module & { _compile(code: string, file: string): void };

/** JavaScript with `import` or `export` in a CommonJS package, as a build step would take it. */
function isUnbuilt(file: string): boolean {
  if (!file.endsWith('.js') || /[\\/]node_modules[\\/]/.test(file)) return false;
  if (formatOf(file) === 'module') return false;
  try {
    compileFunction(readFileSync(file, 'utf8').replace(/^#!.*/, ''));
    return false;
  } catch {
    return true;
  }
}

/**
 * tsx finds the files, by the rules of TypeScript. It compiles none: its output reads each import
 * through a getter and names each closure at run time, which makes code many times slower.
 */
export function installLoader(): void {
  const { extensions } = require;
  const native = extensions['.js'];
  resolveRequires();
  for (const extension of ['.js', '.mjs', '.jsx', '.ts', '.cts', '.mts', '.tsx']) {
    extensions[extension] = (module, file): unknown =>
      NEEDS_COMPILING.test(file) || isUnbuilt(file)
        ? (module as Compilable)._compile(compiled(file, 'commonjs'), file)
        : native(module, file);
  }

  const { registerHooks } = Module as unknown as {
    registerHooks?: (hooks: { load(url: string, context: unknown, next: Load): unknown }) => void;
  };
  if (registerHooks === undefined) Module.register(pathToFileURL(require.resolve('#hooks')));
  else registerHooks({ load: (url, context, next) => loadCompiled(url) ?? next(url, context) });
  process.setSourceMapsEnabled(true);
}

/** Loads a benchmark file, and makes sure that no other loader got to it first. */
export async function loadFile(path: string): Promise<unknown> {
  const file = realpathSync(path);
  const format = formatOf(file);
  const isRequired = format === 'commonjs';
  const exported: unknown = isRequired ? require(file) : await import(pathToFileURL(file).href);
  if (!NEEDS_COMPILING.test(file) || wasCompiled(file, format)) return exported;
  throw new Error(
    'Another loader compiled this file, so the figures would not be those of a tsc build. ' +
      'Remove it from NODE_OPTIONS, or upgrade @kit/bench.',
  );
}

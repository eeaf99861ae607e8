import type { LoadFnOutput, LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compiled, formatOf, NEEDS_COMPILING } from './compiled.js';

/** The source of an ES module that needs compiling, and undefined for any other URL. */
export function loadCompiled(url: string): LoadFnOutput | undefined {
  const file = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (!NEEDS_COMPILING.test(file) || formatOf(file) !== 'module') return undefined;
  return { format: 'module', source: compiled(file, 'module'), shortCircuit: true };
}

/** Node calls this for each ES module, where it has no `registerHooks`. */
export const load: LoadHook = (url, context, next) => loadCompiled(url) ?? next(url, context);

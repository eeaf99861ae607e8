import type { LoadFnOutput, LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compiled, facade, formatOf, NEEDS_COMPILING } from './compiled.js';

/** The source to import for a file that needs compiling, and undefined for any other URL. */
export function loadCompiled(url: string): LoadFnOutput | undefined {
  const file = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (!NEEDS_COMPILING.test(file)) return undefined;
  const source = formatOf(file) === 'module' ? compiled(file, 'module') : facade(file);
  return { format: 'module', source, shortCircuit: true };
}

/** Node calls this for each ES module, where it has no `registerHooks`. */
export const load: LoadHook = (url, context, next) => loadCompiled(url) ?? next(url, context);

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { escapeRegExp } from '@kit/core';

const slashed = (path: string): string => path.replaceAll('\\', '/');

/** The script that every instrumented module imports. */
export const INSTALL = createRequire(import.meta.url).resolve('#install');
const PACKAGES = slashed(join(INSTALL, '../../../../'));
const KIT = new RegExp(`${escapeRegExp(PACKAGES)}([^/]+)/(?:dist|src)/(?!.*\\.test\\.)`);

/** Whether a path, or a line of a stack, is in Kit, or in one package of it. A linked Kit lies outside `node_modules`. */
export function isKit(place: string, name?: string): boolean {
  const found = KIT.exec(slashed(place))?.[1];
  return found !== undefined && (name ?? found) === found;
}

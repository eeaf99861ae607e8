import { fileURLToPath } from 'node:url';
import { escapeRegExp } from '@kit/core';

const slashed = (path: string): string => path.replaceAll('\\', '/');
const PACKAGES = slashed(fileURLToPath(new URL('../../../', import.meta.url)));
const KIT = new RegExp(`${escapeRegExp(PACKAGES)}[^/]+/(dist|src)/(?!.*\\.test\\.)`);

/** Whether a path, or a line of a stack, is in Kit. A linked Kit lies outside `node_modules`. */
export const isKit = (place: string): boolean => KIT.test(slashed(place));

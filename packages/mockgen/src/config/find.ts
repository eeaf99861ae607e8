import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '@kit/core';
import { ancestors } from '../paths.js';

export const CONFIG_NAMES = ['.mockgen.yaml', '.mockgen.yml'] as const;

/** The config in `start`, or in the nearest folder above it that has one. */
export function findConfig(start: string): string {
  for (const folder of ancestors(start)) {
    const found = CONFIG_NAMES.map((name) => join(folder, name)).filter((path) => existsSync(path));
    if (found.length > 1) refuse(folder, `it has both ${CONFIG_NAMES.join(' and ')}. Keep one.`);
    if (found[0] !== undefined) return found[0];
  }
  return refuse(
    start,
    'there is no .mockgen.yaml here or above. Run kit-mockgen init, or kit-mockgen --all <path>.',
  );
}

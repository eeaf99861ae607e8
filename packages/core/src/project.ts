import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { UsageError } from './command.js';
import { readText } from './text-file.js';

/** The name of the package in the current folder, for a report. Without one, the report does without. */
export function packageName(): string | undefined {
  try {
    const { name } = JSON.parse(readText('package.json')) as { name?: unknown };
    return typeof name === 'string' ? name : undefined;
  } catch {
    return undefined;
  }
}

/** The script of the vitest that a project's folder uses. */
export function vitestOf(folder: string): string {
  try {
    const manifest = createRequire(resolve(folder, 'package.json')).resolve('vitest/package.json');
    return join(manifest, '../vitest.mjs');
  } catch {
    throw new UsageError(
      `vitest is not installed for ${folder}. Install it, or run this in the folder of your vitest config.`,
    );
  }
}

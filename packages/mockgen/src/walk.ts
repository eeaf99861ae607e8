import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { byText } from '@kit/core';

/**
 * The files in `folder` and in each subfolder that `enter` accepts, in a fixed order. It follows no
 * link, and never enters node_modules or .git.
 */
export function* walk(folder: string, enter: (folder: string) => boolean): Generator<string> {
  const entries = readdirSync(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => byText(a.name, b.name))) {
    const path = join(folder, entry.name);
    if (entry.isFile()) yield path;
    if (!entry.isDirectory() || entry.name === 'node_modules' || entry.name === '.git') continue;
    if (enter(path)) yield* walk(path, enter);
  }
}

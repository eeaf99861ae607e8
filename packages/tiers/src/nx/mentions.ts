import { posix } from 'node:path';
import { SCRIPT_EXTENSIONS } from '../file-names.js';
import type { Read } from '../workspace/projects.js';

/** An import may leave a script's extension out, or give another. */
const EXTENSION = new RegExp(String.raw`\.(?:${SCRIPT_EXTENSIONS.join('|')})$`);
/** The last part of a quoted path, without a query such as `?raw`. */
const NAME = /['"`/]([^'"`/?\n]+)(?:\?\w+)?(?=['"`])/g;

/** Gives the files that some tests name, and those that these name in turn. */
export type Mentions = (tests: readonly string[]) => string[];

/** Goes by the name alone, whatever the folder: to rerun too often is the smaller harm. */
export function mentionsAmong(files: readonly string[], read: Read): Mentions {
  const byName = new Map<string, string[]>();
  for (const file of files) {
    const name = posix.basename(file).replace(EXTENSION, '');
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name)!.push(file);
  }
  return (tests) => {
    const reached = new Set(tests);
    for (const file of reached) {
      if (!EXTENSION.test(file)) continue;
      for (const [, name = ''] of read(file).matchAll(NAME))
        for (const other of byName.get(name.replace(EXTENSION, '')) ?? []) reached.add(other);
    }
    return [...reached].slice(tests.length);
  };
}

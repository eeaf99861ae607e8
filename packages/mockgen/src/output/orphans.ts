import { accessSync, closeSync, constants, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { ancestors, isWithin } from '../paths.js';
import { walk } from '../walk.js';
import { headerOf, normalized } from '../header.js';
import { OUTPUT } from './layout.js';

const head = Buffer.alloc(8192);

function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

function headOf(file: string): string {
  const handle = openSync(file, 'r');
  try {
    return head.toString('utf8', 0, readSync(handle, head));
  } finally {
    closeSync(handle);
  }
}

/** The folders to search, and whether to go below each: the config's, and each tree beside it with output. */
function rootsOf(folder: string, outputs: Iterable<string>): Map<string, boolean> {
  const roots = new Map([[folder, true]]);
  for (const file of outputs) {
    if (isWithin(folder, file)) continue;
    const apart = [...ancestors(dirname(file))].filter((at) => !isWithin(at, folder));
    const root = apart.at(-1);
    // A tree that meets the config's only at the top of the disk is no part of the project.
    const isNear = root !== undefined && dirname(dirname(root)) !== dirname(root);
    roots.set(isNear ? root : dirname(file), isNear);
  }
  return roots;
}

/** The files that this config wrote, and no longer asks for. */
export function findOrphans(config: string, outputs: ReadonlySet<string>): string[] {
  const files = [...rootsOf(dirname(config), outputs)]
    .filter(([root]) => isReadable(root))
    .flatMap(([root, isDeep]) => [...walk(root, (folder) => isDeep && isReadable(folder))]);
  return files.filter(
    (file) =>
      OUTPUT.test(file) &&
      !outputs.has(file) &&
      isReadable(file) &&
      normalized(headOf(file)).startsWith(headerOf(file, config)),
  );
}

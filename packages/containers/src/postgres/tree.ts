import { chmodSync, chownSync, copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Account } from '../backends/local.js';

/** The contents of a folder, as relative paths. Parents come before what they hold. */
export interface Tree {
  folders: string[];
  files: string[];
}

/** Without `files`, a file keeps the mode that it had. */
interface Access {
  folders: number;
  files?: number;
  owner?: Account;
}

const FILES_IN_A_TURN = 32;

/** Leaves out symbolic links. */
export function listTree(root: string, under = '', tree: Tree = { folders: [], files: [] }): Tree {
  tree.folders.push(under);
  for (const entry of readdirSync(join(root, under), { withFileTypes: true })) {
    if (entry.isDirectory()) listTree(root, join(under, entry.name), tree);
    else if (entry.isFile()) tree.files.push(join(under, entry.name));
  }
  return tree;
}

/** Whether all of `files` are under `root`. Listing their folders costs far less than asking for each. */
export function holdsAll(root: string, files: readonly string[]): boolean {
  const listed = new Map<string, Set<string>>();
  try {
    return files.every((file) => {
      const folder = dirname(file);
      if (!listed.has(folder)) listed.set(folder, new Set(readdirSync(join(root, folder))));
      return listed.get(folder)!.has(basename(file));
    });
  } catch {
    return false;
  }
}

export function copyTree(tree: Tree, from: string, to: string, access: Access): void {
  const { owner } = access;
  const grant = (path: string, mode: number | undefined): void => {
    if (mode !== undefined) chmodSync(path, mode);
    if (owner !== undefined) chownSync(path, owner.uid, owner.gid);
  };
  for (const folder of tree.folders) {
    mkdirSync(join(to, folder));
    grant(join(to, folder), access.folders);
  }
  for (const file of tree.files) {
    copyFileSync(join(from, file), join(to, file));
    grant(join(to, file), access.files);
  }
}

/** Lets the event loop run during the copy. Node's asynchronous calls would cost more than these small files do. */
export async function copyInTurns(
  tree: Tree,
  from: string,
  to: string,
  access: Access,
): Promise<void> {
  copyTree({ ...tree, files: [] }, from, to, access);
  for (let at = 0; at < tree.files.length; at += FILES_IN_A_TURN) {
    await setImmediate();
    copyTree({ folders: [], files: tree.files.slice(at, at + FILES_IN_A_TURN) }, from, to, access);
  }
}

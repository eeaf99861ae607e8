import { chmodSync, chownSync, copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Account } from '../backends/local.js';

/** The contents of a folder, as relative paths. Parents come before what they hold. */
export interface Tree {
  folders: string[];
  files: string[];
}

/** Leaves out symbolic links. */
export function listTree(root: string, under = '', tree: Tree = { folders: [], files: [] }): Tree {
  tree.folders.push(under);
  for (const entry of readdirSync(join(root, under), { withFileTypes: true })) {
    if (entry.isDirectory()) listTree(root, join(under, entry.name), tree);
    else if (entry.isFile()) tree.files.push(join(under, entry.name));
  }
  return tree;
}

/** Copies a tree. Without `access.files`, a file keeps the mode that it had. */
export function copyTree(
  tree: Tree,
  from: string,
  to: string,
  access: { folders: number; files?: number; owner?: Account },
): void {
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

import { IGNORED_FOLDERS } from '../file-names.js';

/** The part of Nx's file tree that is needed here. */
export interface Tree {
  root: string;
  exists(path: string): boolean;
  isFile(path: string): boolean;
  children(path: string): string[];
  read(path: string, encoding: BufferEncoding): string | null;
  write(path: string, content: string): void;
}

const NO_SOURCE = [...IGNORED_FOLDERS, 'coverage', 'tmp', 'out-tsc'];
const DEEPEST = 24;

export function filesIn(tree: Tree, folder = '', depth = 0): string[] {
  return tree.children(folder).flatMap((name) => {
    const path = folder === '' ? name : `${folder}/${name}`;
    if (tree.isFile(path)) return path;
    const isLeft = name.startsWith('.') || NO_SOURCE.includes(name) || depth === DEEPEST;
    return isLeft ? [] : filesIn(tree, path, depth + 1);
  });
}

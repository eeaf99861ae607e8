import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Read } from '../workspace/projects.js';

function readSource(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    // Nx may still list a file that was just deleted.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}

/** Reads each file once. Nx's daemon keeps a plugin loaded, so each graph needs a reader of its own. */
export function readerIn(workspaceRoot: string): Read {
  const texts = new Map<string, string>();
  return (path) => {
    if (!texts.has(path)) texts.set(path, readSource(join(workspaceRoot, path)));
    return texts.get(path)!;
  };
}

/** Nx's own list, as its plugins ask for it, so that both ignore the same files. */
export function filesOf(workspaceRoot: string): Promise<string[]> {
  const nx = createRequire(join(workspaceRoot, 'nx.json'))('nx/src/utils/workspace-context') as {
    globWithWorkspaceContext(root: string, globs: string[]): Promise<string[]>;
  };
  return nx.globWithWorkspaceContext(workspaceRoot, ['**/*']);
}

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { checkOptions } from '@kit/core';
import { checkNxVersion, hasNx } from '../workspace/nx-version.js';
import { includesOf } from './includes.js';
import { inferProjects } from './infer.js';
import type { NamedInputs } from './shared.js';
import type { Target } from './targets.js';

interface PluginOptions {
  /** What each target waits for, in Nx's own terms. Default: `['^build']`. */
  dependsOn?: unknown[];
}

interface Context {
  workspaceRoot: string;
  nxJsonConfiguration: { namedInputs?: NamedInputs };
}

type Nodes = [file: string, { projects: Record<string, { targets: Record<string, Target> }> }][];

function readSource(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    // Nx may still list a file that was just deleted.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}

/** Nx's own list, as its plugins ask for it, so that both ignore the same files. */
function filesOf(workspaceRoot: string): Promise<string[]> {
  const nx = createRequire(join(workspaceRoot, 'nx.json'))('nx/src/utils/workspace-context') as {
    globWithWorkspaceContext(root: string, globs: string[]): Promise<string[]>;
  };
  return nx.globWithWorkspaceContext(workspaceRoot, ['**/*']);
}

async function infer(
  matched: readonly string[],
  options: PluginOptions | undefined,
  { workspaceRoot, nxJsonConfiguration }: Context,
): Promise<Nodes> {
  checkOptions('@kit/tiers/nx', options ?? {}, ['dependsOn']);
  checkNxVersion(workspaceRoot);
  const read = (path: string): string => readSource(join(workspaceRoot, path));
  const projects = await inferProjects({
    files: await filesOf(workspaceRoot),
    read,
    includesOf: (config) => includesOf(join(workspaceRoot, config), read(config)),
    namedInputs: nxJsonConfiguration.namedInputs,
    seesIgnored: hasNx(workspaceRoot, '23.3'),
    dependsOn: options?.dependsOn ?? ['^build'],
  });
  // The plugin's `include` and `exclude` in nx.json decide which manifests are matched.
  const chosen = new Set(matched);
  return projects.flatMap(({ root, targets }): Nodes => {
    const manifests = ['project.json', 'package.json'].map((file) => posix.join(root, file));
    const manifest = manifests.find((path) => chosen.has(path));
    return manifest === undefined ? [] : [[manifest, { projects: { [root]: { targets } } }]];
  });
}

/**
 * Nx's entry point. Deleting a file that this pattern matches makes every project affected, so it
 * has only the manifests, and the files at the top, which no folder's input would cover.
 */
export const createNodes: [pattern: string, typeof infer] = [
  '{*,**/package.json,**/project.json}',
  infer,
];

/** The name under which Nx 20 looks for it, so that it gets as far as the message about its version. */
export const createNodesV2: typeof createNodes = [...createNodes];

/** Nx 21 and older give a plugin a name if it has none, which crashes on an ES module before that message. */
export const name = '@kit/tiers/nx';

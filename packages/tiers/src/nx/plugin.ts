import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkOptions } from '@kit/core';
import { sharedInputs } from './inputs.js';
import { wirePacts } from './pacts.js';
import { targetsOf, type Target } from './targets.js';
import { sortIntoProjects } from './workspace.js';

interface PluginOptions {
  /** What each target waits for, in Nx's own terms. Default: `['^build']`. */
  dependsOn?: unknown[];
}

type Nodes = [file: string, { projects: Record<string, { targets: Record<string, Target> }> }][];

function readSource(workspaceRoot: string, path: string): string {
  try {
    return readFileSync(join(workspaceRoot, path), 'utf8');
  } catch (error) {
    // Nx may still list a file that was just deleted.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}

function infer(
  files: readonly string[],
  options: PluginOptions = {},
  context?: { workspaceRoot: string },
): Nodes {
  checkOptions('@kit/tiers/nx', options, ['dependsOn']);
  const { dependsOn = ['^build'] } = options;
  const { projects, loose } = sortIntoProjects(files);
  const shared = sharedInputs(loose);
  const read = (path: string): string => readSource(context?.workspaceRoot ?? '.', path);
  const inferred = new Map(
    [...projects].map(([root, own]) => [
      root,
      targetsOf({ root, files: own, shared, dependsOn, read: (file) => read(join(root, file)) }),
    ]),
  );
  wirePacts(projects, inferred, read);
  return [...projects].flatMap(([root, own]): Nodes => {
    const targets = inferred.get(root)!;
    if (Object.keys(targets).length === 0) return [];
    const manifest = own.includes('project.json') ? 'project.json' : 'package.json';
    return [
      [root === '.' ? manifest : `${root}/${manifest}`, { projects: { [root]: { targets } } }],
    ];
  });
}

/** Nx's entry point. It asks for every file, because targets and inputs both follow from names. */
export const createNodes: [pattern: string, typeof infer] = ['**/*', infer];

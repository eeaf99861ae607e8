import { checkOptions } from '@kit/core';
import { sharedInputs } from './inputs.js';
import { targetsOf, type Target } from './targets.js';
import { sortIntoProjects } from './workspace.js';

interface PluginOptions {
  /** What each target waits for, in Nx's own terms. Default: `['^build']`. */
  dependsOn?: unknown[];
}

type Nodes = [file: string, { projects: Record<string, { targets: Record<string, Target> }> }][];

function infer(files: readonly string[], options: PluginOptions = {}): Nodes {
  checkOptions('@kit/tiers/nx', options, ['dependsOn']);
  const { dependsOn = ['^build'] } = options;
  const { projects, loose } = sortIntoProjects(files);
  const shared = sharedInputs(loose);
  return [...projects].flatMap(([root, own]): Nodes => {
    const targets = targetsOf({ root, files: own, shared, dependsOn });
    if (Object.keys(targets).length === 0) return [];
    const manifest = own.includes('project.json') ? 'project.json' : 'package.json';
    return [
      [root === '.' ? manifest : `${root}/${manifest}`, { projects: { [root]: { targets } } }],
    ];
  });
}

/** Nx's entry point. It asks for every file, because targets and inputs both follow from names. */
export const createNodes: [pattern: string, typeof infer] = ['**/*', infer];

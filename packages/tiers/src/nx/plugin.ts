import { posix } from 'node:path';
import { checkOptions } from '@kit/core';
import { checkNxVersion, hasNx } from '../workspace/nx-version.js';
import { sortIntoProjects } from '../workspace/projects.js';
import { filesOf, readerIn } from './files.js';
import { includesByProject } from './includes.js';
import { inferProjects, type Inferred } from './infer.js';
import type { NamedInputs } from './shared.js';
import type { Target } from './targets.js';

interface PluginOptions {
  /** What each target waits for, in Nx's own terms. Default: `['^build']`. */
  dependsOn?: unknown[];
}

interface Context {
  workspaceRoot: string;
  nxJsonConfiguration?: { namedInputs?: NamedInputs };
}

type Nodes = [file: string, { projects: Record<string, { targets: Record<string, Target> }> }][];

export const name = '@kit/tiers/nx';

function dependsOnOf(options: PluginOptions | undefined): unknown[] {
  checkOptions(name, options ?? {}, ['dependsOn']);
  return options?.dependsOn ?? ['^build'];
}

/** The plugin's `include` and `exclude` in nx.json decide which manifests are matched. */
function nodesOf(projects: readonly Inferred[], matched: readonly string[]): Nodes {
  const chosen = new Set(matched);
  return projects.flatMap(({ root, targets }): Nodes => {
    const manifests = ['project.json', 'package.json'].map((file) => posix.join(root, file));
    const manifest = manifests.find((path) => chosen.has(path));
    return manifest === undefined ? [] : [[manifest, { projects: { [root]: { targets } } }]];
  });
}

function fromFiles(files: readonly string[], options?: PluginOptions, context?: Context): Nodes {
  const dependsOn = dependsOnOf(options);
  const read = readerIn(context?.workspaceRoot ?? '.');
  const projects = sortIntoProjects(files, read);
  const namedInputs = context?.nxJsonConfiguration?.namedInputs;
  const inferred = inferProjects({ files, projects, read, namedInputs, dependsOn });
  // The top is a project even if the list has no manifest for it.
  return nodesOf(inferred, [...files, 'package.json']);
}

async function fromWorkspace(
  matched: readonly string[],
  options: PluginOptions | undefined,
  { workspaceRoot, nxJsonConfiguration }: Context,
): Promise<Nodes> {
  const dependsOn = dependsOnOf(options);
  checkNxVersion(workspaceRoot);
  const read = readerIn(workspaceRoot);
  const files = await filesOf(workspaceRoot);
  const projects = sortIntoProjects(files, read);
  const inferred = inferProjects({
    ...{ files, projects, read, dependsOn },
    includes: await includesByProject(workspaceRoot, projects, read),
    namedInputs: nxJsonConfiguration?.namedInputs,
    seesIgnored: hasNx(workspaceRoot, '23.3'),
  });
  return nodesOf(inferred, matched);
}

/**
 * For a program that has the list of all files. It answers at once and needs no Nx, so it loads no
 * config, and does not know a tier's `include`.
 */
export const createNodes: [pattern: string, typeof fromFiles] = ['**/*', fromFiles];

/**
 * What Nx runs. Deleting a file that this pattern matches makes every project affected, so it
 * has only the manifests, and the files at the top, which no folder's input would cover.
 */
export const createNodesV2: [pattern: string, typeof fromWorkspace] = [
  '{*,**/package.json,**/project.json}',
  fromWorkspace,
];

/** Nx takes a default export over the named ones. Which of the two keys it reads depends on its version. */
export default { name, createNodes: createNodesV2, createNodesV2 };

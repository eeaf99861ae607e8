import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ViteUserConfig } from 'vitest/config';
import type { Sorting } from '../audit.js';
import type { Includes } from '../file-names.js';
import { PLUGIN_NAME } from '../run-plugin.js';
import { configIn, type Projects, type Read } from '../workspace/projects.js';

interface Vite {
  loadConfigFromFile(...args: unknown[]): Promise<{ config: ViteUserConfig } | null>;
}

/** Loading a config is slow, and most give `tiers` nothing that could hold an `include`. */
function mayHaveIncludes(text: string): boolean {
  if (text === '' || /\btiers\(\s*\)/.test(text)) return false;
  const written = /\btiers\(\s*\{([^]*)/.exec(text)?.[1];
  return written === undefined || /\binclude\b|\.\.\./.test(written);
}

async function load(path: string): Promise<ViteUserConfig | undefined> {
  const vitest = createRequire(path).resolve('vitest/package.json');
  const vite = (await import(pathToFileURL(createRequire(vitest).resolve('vite')).href)) as Vite;
  const mode = { command: 'serve', mode: 'test' };
  return (await vite.loadConfigFromFile(mode, path, dirname(path), 'silent'))?.config;
}

/**
 * What a project's config adds to its tiers. If this misses some, or the config cannot be loaded
 * yet, the run finds out and fails, because each target tells it what was assumed.
 */
async function includesOf(path: string, text: string): Promise<Includes> {
  const config = mayHaveIncludes(text) ? await load(path).catch(() => undefined) : undefined;
  const projects = (config?.test?.projects ?? []) as {
    plugins?: { name?: string; api?: Sorting }[];
  }[];
  const plugins = projects.flatMap((project) => project.plugins ?? []);
  return plugins.find((plugin) => plugin?.name === PLUGIN_NAME)?.api?.includes ?? {};
}

export async function includesByProject(
  workspaceRoot: string,
  projects: Projects,
  read: Read,
): Promise<Map<string, Includes>> {
  const includes = new Map<string, Includes>();
  for (const [root, files] of projects) {
    const config = configIn(files);
    if (config === undefined) continue;
    const path = posix.join(root, config);
    includes.set(root, await includesOf(join(workspaceRoot, path), read(path)));
  }
  return includes;
}

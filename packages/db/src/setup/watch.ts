import { isAbsolute, relative, resolve } from 'node:path';
import type { TestProject } from 'vitest/node';
import type { ServerOptions } from './options.js';
import type { PostgresRun } from './run.js';

const refreshing = new WeakMap<PostgresRun, WeakMap<object, Promise<void>>>();

/** The files and folders that the template is made from. A glob stands for the folder that it starts in. */
function pathsOf({ migrations = [], seed = [] }: ServerOptions, root: string): string[] {
  return [migrations, seed].flat().flatMap((source) => {
    if (typeof source === 'function') return [];
    if (typeof source === 'string') return [resolve(root, source)];
    const patterns = (source.inputs ?? []).filter((pattern) => !pattern.startsWith('!'));
    return patterns.map((pattern) => resolve(root, pattern.replace(/[^/]*[*?{[(].*$/, '')));
  });
}

function isWithin(path: string, file: string): boolean {
  const way = relative(path, file);
  return !way.startsWith('..') && !isAbsolute(way);
}

/** In watch mode, reruns the tests when a source changes, and rebuilds the template before any rerun. */
export async function followChanges(
  project: TestProject,
  run: PostgresRun,
  options: ServerOptions,
  handOver: () => void,
): Promise<void> {
  const { vitest } = project;
  const reruns = refreshing.get(run) ?? new WeakMap<object, Promise<void>>();
  refreshing.set(run, reruns);
  project.onTestsRerun(async (specifications) => {
    // Projects that share the run are all told of one rerun.
    if (!reruns.has(specifications)) reruns.set(specifications, run.refresh());
    await reruns.get(specifications);
    handOver();
  });
  if (!vitest.config.watch) return;
  const paths = pathsOf(options, project.config.root);
  vitest.vite.watcher.add(paths).on('all', (event, file) => {
    if (event.endsWith('Dir') || !paths.some((path) => isWithin(path, file))) return;
    for (const module of vitest.state.getTestModules())
      if (module.project === project || project.isRootProject())
        vitest.watcher.onFileChange(module.moduleId);
  });
  await run.catchUp();
  handOver();
}

import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import type { Reporter, TestProject, Vitest } from 'vitest/node';
import { outsideInputs, readTask } from './nx-graph.js';
import { listOf } from './strays.js';

/** Vite also lists what was imported but never loaded, such as a module that a mock replaces. */
function* loadedBy({ vite }: TestProject): Generator<string> {
  yield* vite.config.configFileDependencies;
  for (const { moduleGraph } of Object.values(vite.environments))
    for (const { file, transformResult } of moduleGraph.idToModuleMap.values())
      if (file && transformResult) yield file;
}

function problemsOf(loaded: Iterable<string>, env: NodeJS.ProcessEnv): string[] {
  const {
    NX_WORKSPACE_ROOT: top,
    NX_TASK_TARGET_PROJECT: project,
    NX_TASK_TARGET_TARGET: target,
  } = env;
  if (!top || !project || !target) return [];
  const realTop = realpathSync(top);
  const files = [...loaded]
    .filter((file) => isAbsolute(file))
    .map((file) => relative(realTop, file).replaceAll(sep, '/'))
    .filter((file) => !/^\.\.\/|(^|\/)node_modules\//.test(file));
  const task = readTask(top, project, target);
  return [...(task ? outsideInputs(task, files.sort()) : [])].map(
    ([other, missed]) =>
      `${project}:${target} loaded these files of ${other}, and Nx does not know that it depends on them:${listOf(missed)}\n` +
      `The cache would replay this result after they change. Add "${other}" to the devDependencies ` +
      `in the package.json of ${project}, or to the implicitDependencies in its project.json.`,
  );
}

/** Fails the run of an Nx target that loaded a module of a project outside the target's inputs. */
export function failUndeclared(vitest: Vitest): Reporter {
  const env = { ...process.env };
  const loaded = new Set<string>();
  return {
    // By the end of the run, coverage has also transformed files that no test loaded.
    onTestModuleEnd({ project }) {
      for (const file of loadedBy(project)) loaded.add(file);
    },
    onTestRunEnd() {
      for (const problem of problemsOf(loaded, env)) {
        vitest.logger.error(problem);
        process.exitCode = 1;
      }
    },
  };
}

import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import type { TestModule, Vitest } from 'vitest/node';
import { recordingsIn, verifiedBy, type Recording } from './recording.js';

/** The test that made an interaction. `file` is relative to the project. */
export interface Source {
  file: string;
  test: string;
}

/** What a passing run showed about one project's contracts. */
export interface Run {
  recordings: (Recording & { source: Source })[];
  /** True only if the run proves that this test is gone, or makes no more than it recorded. */
  speaksFor(source: Source): boolean;
}

async function isWhole(vitest: Vitest, root: string, modules: readonly TestModule[]): Promise<boolean> {
  if (vitest.config.shard || vitest.getGlobalTestNamePattern()) return false;
  for (const project of vitest.projects.filter(({ config }) => config.root === root)) {
    const ran = modules.filter((module) => module.project === project);
    const ids = new Set(ran.map(({ moduleId }) => moduleId));
    const { testFiles } = await project.globTestFiles();
    if (!testFiles.every((file) => ids.has(file))) return false;
  }
  return true;
}

export async function summarize(vitest: Vitest, root: string, modules: readonly TestModule[]): Promise<Run> {
  const recordings: Run['recordings'] = [];
  /** For each file that ran, the tests in it that did not. */
  const skipped = new Map<string, Set<string>>();
  for (const module of modules.filter(({ project }) => project.config.root === root)) {
    const file = relative(root, module.moduleId).replaceAll(sep, '/');
    const names = skipped.get(file) ?? new Set();
    skipped.set(file, names);
    for (const test of module.children.allTests()) {
      const source = { file, test: test.fullName };
      if (test.result().state !== 'passed') names.add(test.fullName);
      else if (!test.options.fails) {
        recordings.push(...recordingsIn(test.meta()).map((one) => ({ ...one, source })));
      }
    }
  }

  const whole = await isWhole(vitest, root, modules);
  return {
    recordings,
    speaksFor({ file, test }) {
      if (!whole) return false;
      if (skipped.has(file)) return !skipped.get(file)!.has(test);
      // A run of another tier cannot tell a file that was deleted from one that was moved.
      return recordings.length > 0 && !existsSync(join(root, file));
    },
  };
}

/** Whether the run verified `provider` against the pact at `path`, or against its folder. */
export function verifiedIn(modules: readonly TestModule[], provider: string, path: string): boolean {
  return modules
    .flatMap(({ children }) => [...children.allTests()].map((test) => verifiedBy(test.meta())))
    .some((one) => one?.provider === provider && [path, dirname(path)].some((each) => one.paths.includes(each)));
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { glob } from 'tinyglobby';
import type { Reporter, Vitest } from 'vitest/node';
import { ANY_SCRIPT, IGNORED_FOLDERS, sorterOf, type Includes, type Tier } from './file-names.js';
import { listOf, straysIn } from './strays.js';

/** What a project's config says about its files. */
export interface Sorting {
  includes: Includes;
  /** What the user has left out on purpose. */
  excludes: string[];
}

/** What the Nx plugin took for granted when it made the project's targets. They hand it on in this variable. */
export interface NxView {
  includes: Includes;
  tiers: Tier[];
}
export const NX_VIEW = 'KIT_NX_VIEW';

/** Nx would never run such a file, or would not run it again after a change. */
function unknownToNx(files: readonly string[], { includes }: Sorting, view: NxView): string[] {
  const [actual, assumed] = [sorterOf(includes), sorterOf(view.includes)];
  return files.filter((file) => {
    const tier = actual(file);
    if (tier === undefined || tier === 'bench' || tier === assumed(file)) return false;
    return assumed(file) !== undefined || !view.tiers.includes(tier);
  });
}

async function problemsOf(root: string, sorting: Sorting, view?: NxView): Promise<string[]> {
  const ignore = [...IGNORED_FOLDERS.map((name) => `**/${name}/**`), ...sorting.excludes];
  const files = (await glob(ANY_SCRIPT, { cwd: root, ignore, followSymbolicLinks: false })).sort();
  const read = (file: string): string => readFileSync(join(root, file), 'utf8');
  const strays = straysIn(files, sorterOf(sorting.includes), read);
  const unknown = view === undefined ? [] : unknownToNx(files, sorting, view);
  return [
    strays.length > 0 &&
      `These files look like tests, and no tier runs them:${listOf(strays)}\n` +
        "Call each *.test.ts, or give it to one tier, and only one: tiers({ e2e: { include: ['...'] } }). " +
        "If vitest should not run it, add it to the config's `exclude`.",
    unknown.length > 0 &&
      `Nx does not know the tier of these files:${listOf(unknown)}\n` +
        "Write each `include` in the call in the project's vitest config: tiers({ unit: { include: ['...'] } }).",
  ].filter((each) => each !== false);
}

/** Fails a run while a test file of its project is run by no tier, or by no Nx target. */
export function failLostTests(vitest: Vitest, root: string, sorting: Sorting): Reporter {
  const view = process.env[NX_VIEW];
  // A vitest that a test starts has another project.
  delete process.env[NX_VIEW];
  const found = problemsOf(root, sorting, view ? (JSON.parse(view) as NxView) : undefined).catch(
    (error: unknown) => [`Kit cannot list the test files. ${String(error)}`],
  );
  return {
    async onTestRunEnd() {
      for (const problem of await found) {
        vitest.logger.error(problem);
        process.exitCode = 1;
      }
    },
  };
}

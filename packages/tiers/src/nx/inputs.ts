import { posix } from 'node:path';
import {
  ANY_BENCH,
  ANY_TEST,
  globOf,
  NAMED_TIERS,
  SCRIPT_EXTENSIONS,
  type Tier,
} from '../file-names.js';

export type Input =
  | string
  | { runtime: string }
  | { fileset: string; dependencies?: true; includeIgnored?: true }
  | { dependentTasksOutputFiles: string };

// CI counts because a missing golden file passes elsewhere.
// Nx can name one variable as an input but not a family, so a command reads them. An exploring
// fuzz run must never come from the cache, hence the random number.
const ENVIRONMENT =
  'node -p "JSON.stringify([process.version, process.platform, process.arch, !!process.env.CI, ' +
  "Object.entries(process.env).filter(([name]) => name.startsWith('KIT_')).sort(), " +
  'process.env.KIT_FUZZ_TIME && Math.random()])"';

/** Files in a project that no test run reads. */
const UNREAD = ['*.md', 'docs/**/*.md', '**/*.test-d.ts', ANY_BENCH];

// Nx hashes each pattern for dependencies on its own, so all that is left out must fit in one.
const OF_DEPENDENCIES = `!{projectRoot}/{${[
  '*.md',
  'docs/**/*.md',
  ...['test', 'spec', 'test-d', 'bench'].flatMap((kind) =>
    SCRIPT_EXTENSIONS.map((extension) => `**/*.${kind}.${extension}`),
  ),
].join(',')}}`;

/** Outside the projects: prose, and the settings of tools. A test might read anything else. */
const NOT_SHARED =
  /^(\.|docs\/|LICEN[CS]E|(GNUm|[mM])akefile$|(eslint|prettier|knip)\.|(package-lock|nx)\.json$|pnpm-lock\.yaml$)|\.(md|mk)$/;

/** Nx loads these into the environment of a task, also when git ignores them. */
const ENV_FILES = ['{workspaceRoot}', '{projectRoot}'].flatMap((folder) =>
  ['.env', '.env.*', '.*.env'].map((name) => ({
    fileset: `${folder}/${name}`,
    includeIgnored: true as const,
  })),
);

/** Set-up files, migrations and test data that lie outside every project, so any may use them. */
export function sharedInputs(loose: readonly string[]): string[] {
  const globs = loose.flatMap((file) => {
    const testdata = /^(.*\/)?testdata\//.exec(file);
    if (testdata !== null) return [`${testdata[0]}**/*`];
    return NOT_SHARED.test(file) ? [] : [file];
  });
  return [...new Set(globs)].map((glob) => `{workspaceRoot}/${glob}`);
}

function ownInputs(root: string, tier: Tier): string[] {
  const others = tier === 'unit' ? NAMED_TIERS.map(globOf) : [ANY_TEST];
  return [
    '{projectRoot}/**/*',
    ...[...UNREAD, ...others].map((glob) => `!{projectRoot}/${glob}`),
    // An exclusion beats every {projectRoot} pattern, so what it took too much returns this way.
    ...['**/testdata/**/*', ...(tier === 'unit' ? [] : [globOf(tier)])].map((glob) =>
      posix.join('{workspaceRoot}', root, glob),
    ),
  ];
}

/** All that the result of a tier depends on. Nx adds the installed packages by itself. */
export function inputsOf(root: string, tier: Tier, shared: readonly string[]): Input[] {
  return [
    ...ownInputs(root, tier),
    { fileset: OF_DEPENDENCIES, dependencies: true },
    ...(root === '.' ? [] : shared),
    ...ENV_FILES,
    { runtime: ENVIRONMENT },
  ];
}

import { posix } from 'node:path';
import {
  ANY_BENCH,
  ANY_TEST,
  globOf,
  matcherOf,
  NAMED_TIERS,
  SCRIPT_EXTENSIONS,
  type Includes,
  type Sorter,
  type Tier,
} from '../file-names.js';
import type { Mentions } from './mentions.js';

export type Input =
  | string
  | { runtime: string }
  | { fileset: string; dependencies?: true; includeIgnored?: true }
  | { dependentTasksOutputFiles: string };

// It has no quotes, which Windows would take apart.
const ENVIRONMENT = 'node --import @kit/tiers/internal/environment -e 0';
/** An entry of a quarantine list expires while no file changes. */
const TODAY = `${ENVIRONMENT} today`;

/** Files in a project that no test run reads. */
const UNREAD = ['*.md', 'docs/**/*.md', '**/*.test-d.ts', ANY_BENCH];

/** Whether a tier of the project, or of one that depends on it, does without this file. */
export const mayBeLeftOut = matcherOf([...UNREAD, ANY_TEST]);

// Nx hashes each pattern for dependencies on its own, so all that is left out must fit in one.
const OF_DEPENDENCIES = `!{projectRoot}/{${[
  '*.md',
  'docs/**/*.md',
  ...['test', 'spec', 'test-d', 'bench'].flatMap((kind) =>
    SCRIPT_EXTENSIONS.map((extension) => `**/*.${kind}.${extension}`),
  ),
].join(',')}}`;

/** Nx loads these into the environment of a task, also when git ignores them. */
const ENV_FILES = ['{workspaceRoot}', '{projectRoot}'].flatMap((folder) =>
  ['.env', '.env.*', '.*.env'].map((name) => ({
    fileset: `${folder}/${name}`,
    includeIgnored: true as const,
  })),
);

/** Nx has no way to escape a character of a glob, so a wildcard stands in for it. */
export function inWorkspace(path: string, glob = ''): string {
  return posix.join('{workspaceRoot}', path.replace(/[!()*+,?@[\\\]{|}]+/g, '*'), glob);
}

/** What every target of the workspace depends on, beside its project. */
export interface Shared {
  /** The files outside every project. */
  loose: string[];
  /** Finds what is left out as a rule, but that the code imports or reads. */
  mentions: Mentions;
  /** Whether Nx takes an import of another project for a dependency. */
  seesImports: boolean;
  /** The workspace's named inputs. */
  named: string[];
  /** Whether those leave out files of a project, which Kit's tests may read all the same. */
  isNarrowed: boolean;
  /** Whether this Nx can hash a file that git ignores. */
  seesIgnored?: boolean;
}

function ownInputs({ root, includes, shared }: Subject, tier: Tier): string[] {
  // An exclusion beats every {projectRoot} pattern, so what it took too much returns this way.
  const again = (globs: string[]): string[] => globs.map((glob) => inWorkspace(root, glob));
  if (shared.isNarrowed || Object.keys(includes).length > 0) return again(['**/*']);
  const others = tier === 'unit' ? NAMED_TIERS.map(globOf) : [ANY_TEST];
  return [
    '{projectRoot}/**/*',
    ...[...UNREAD, ...others].map((glob) => `!{projectRoot}/${glob}`),
    ...again(['**/testdata/**/*', ...(tier === 'unit' ? [] : [globOf(tier)])]),
  ];
}

interface Subject {
  root: string;
  files: readonly string[];
  includes: Includes;
  tierOf: Sorter;
  shared: Shared;
}

/** All that the result of a tier depends on. Nx adds the installed packages by itself. */
export function inputsOf(subject: Subject, tier: Tier): Input[] {
  const { root, files, tierOf, shared } = subject;
  const tests = files.filter((file) => tierOf(file) === tier).map((file) => posix.join(root, file));
  const mentioned = shared.mentions(root, tests);
  return [
    ...shared.named,
    ...ownInputs(subject, tier),
    ...mentioned.files.map((file) => inWorkspace(file)),
    // An edge in Nx's graph instead could close a circle of builds.
    ...(shared.seesImports ? [] : mentioned.undeclared.map((other) => inWorkspace(other, '**/*'))),
    ...(files.includes('quarantine.yaml') ? [{ runtime: TODAY }] : []),
    { fileset: OF_DEPENDENCIES, dependencies: true },
    ...(root === '.' ? [] : shared.loose),
    ...(shared.seesIgnored
      ? [...ENV_FILES, { runtime: ENVIRONMENT }]
      : [{ runtime: `${ENVIRONMENT} ${Buffer.from(root).toString('hex')}` }]),
  ];
}

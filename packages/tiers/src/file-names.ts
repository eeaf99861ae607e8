/** The tiers that a file names itself: `users.integration.test.ts`. */
export const NAMED_TIERS = ['integration', 'contract', 'e2e', 'fuzz', 'load'] as const;
/** The tiers that vitest runs. */
export const TIERS = ['unit', ...NAMED_TIERS] as const;
export type Tier = (typeof TIERS)[number];

export const SCRIPT_EXTENSIONS = ['ts', 'mts', 'cts', 'tsx', 'js', 'mjs', 'cjs', 'jsx'];
/** Folders whose files are never tests of the project around them. */
export const IGNORED_FOLDERS = ['node_modules', '.git', 'dist', 'testdata'];

// A `.spec` file counts too: a test that no tier runs would be a silent pass.
const SUFFIX = `{test,spec}.{${SCRIPT_EXTENSIONS.join(',')}}`;
const EXTENSION = `(?:${SCRIPT_EXTENSIONS.join('|')})`;
const TEST_FILE = new RegExp(`(?:\\.(${NAMED_TIERS.join('|')}))?\\.(?:test|spec)\\.${EXTENSION}$`);
const BENCH_FILE = new RegExp(`\\.bench\\.${EXTENSION}$`);

export const ANY_TEST = `**/*.${SUFFIX}`;
export const ANY_BENCH = `**/*.bench.{${SCRIPT_EXTENSIONS.join(',')}}`;

export function globOf(tier: (typeof NAMED_TIERS)[number]): string {
  return `**/*.${tier}.${SUFFIX}`;
}

/** The tier of a path that is relative to its project, or undefined if it holds no tests. */
export function tierOf(path: string): Tier | 'bench' | undefined {
  if (path.split('/').some((part) => IGNORED_FOLDERS.includes(part))) return undefined;
  if (BENCH_FILE.test(path)) return 'bench';
  const match = TEST_FILE.exec(path);
  return match === null ? undefined : ((match[1] as Tier | undefined) ?? 'unit');
}

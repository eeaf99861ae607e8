import picomatch from 'picomatch';

/** The tiers that a file names itself: `users.integration.test.ts`. */
export const NAMED_TIERS = ['integration', 'contract', 'e2e', 'fuzz', 'load'] as const;
/** The tiers that vitest runs. */
export const TIERS = ['unit', ...NAMED_TIERS] as const;
export type Tier = (typeof TIERS)[number];

/** What a project's config adds to each tier: globs and folders, from the project's root. */
export type Includes = Partial<Record<Tier, readonly string[]>>;

export const SCRIPT_EXTENSIONS = ['ts', 'mts', 'cts', 'tsx', 'js', 'mjs', 'cjs', 'jsx'];
/** Folders whose files are never tests of the project around them. */
export const IGNORED_FOLDERS = ['node_modules', '.git', 'dist', 'testdata'];

const EXTENSION = `{${SCRIPT_EXTENSIONS.join(',')}}`;
const SUFFIX = `{test,spec}.${EXTENSION}`;
const SCRIPT = `\\.(?:${SCRIPT_EXTENSIONS.join('|')})$`;
export const IS_SCRIPT = new RegExp(SCRIPT);
const IS_BENCH = new RegExp(`\\.bench${SCRIPT}`);
/** The words of a name such as Nest's `app.e2e-spec.ts`. */
const BEFORE_A_DASH: Partial<Record<Tier, string[]>> = {
  unit: ['unit'],
  integration: ['integration', 'int'],
  contract: ['contract'],
  e2e: ['e2e'],
};

export const ANY_SCRIPT = `**/*.${EXTENSION}`;
export const ANY_TEST = `**/*.${SUFFIX}`;
export const ANY_BENCH = `**/*.bench.${EXTENSION}`;

export function globOf(tier: (typeof NAMED_TIERS)[number]): string {
  return `**/*.${tier}.${SUFFIX}`;
}

function namesOf(tier: Tier): string[] {
  const dashed = (BEFORE_A_DASH[tier] ?? []).map((word) => `**/*.${word}-${SUFFIX}`);
  return [tier === 'unit' ? ANY_TEST : globOf(tier), ...dashed];
}

export const ALL_NAMES = TIERS.flatMap(namesOf);

/** A folder stands for the tests in it, not for their helpers. */
function globsIn(entries: readonly string[] = []): string[] {
  return entries.flatMap((entry) => {
    const path = entry.replace(/^\.\//, '');
    const folder = /^(.*?)\/(?:\*\*(?:\/\*)?)?$/.exec(path)?.[1];
    const isPlainFolder = !/[*?{[(]/.test(path) && !IS_SCRIPT.test(path);
    if (folder === undefined && !isPlainFolder) return [path];
    return ALL_NAMES.map((name) => `${folder ?? path}/${name}`);
  });
}

/** vitest's settings for a tier. A tier's own include wins over any name, but `unit` takes only what is left. */
export function patternsOf(
  tier: Tier,
  includes: Includes,
): { include: string[]; exclude: string[] } {
  const others = NAMED_TIERS.filter((each) => each !== tier);
  return {
    include: [...namesOf(tier), ...globsIn(includes[tier])],
    exclude: [
      ...IGNORED_FOLDERS.map((folder) => `**/${folder}/**`),
      ...others.flatMap((each) => globsIn(includes[each])),
      ...(tier === 'unit' ? others.flatMap(namesOf) : []),
    ],
  };
}

export function matcherOf(globs: readonly string[]): (path: string) => boolean {
  return picomatch([...globs], { dot: true });
}

export function isIgnored(path: string): boolean {
  return path.split('/').some((part) => IGNORED_FOLDERS.includes(part));
}

/** Gives the tier of a path that is relative to its project, or undefined if it has none. */
export type Sorter = (path: string) => Tier | 'bench' | undefined;

export function sorterOf(includes: Includes): Sorter {
  const rules = TIERS.map((tier) => {
    const { include, exclude } = patternsOf(tier, includes);
    return { tier, takes: matcherOf(include), leaves: matcherOf(exclude) };
  });
  const known = new Map<string, ReturnType<Sorter>>();
  return (path) => {
    if (!IS_SCRIPT.test(path) || isIgnored(path)) return undefined;
    if (!known.has(path)) {
      const rule = rules.find(({ takes, leaves }) => takes(path) && !leaves(path));
      known.set(path, rule?.tier ?? (IS_BENCH.test(path) ? 'bench' : undefined));
    }
    return known.get(path);
  };
}

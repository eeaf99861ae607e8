import { checkOptions } from '@kit/core';
import type { TestProjectInlineConfiguration } from 'vitest/config';
import type { Sorting } from './audit.js';
import { expectUse } from './dropped.js';
import { patternsOf, TIERS, type Tier } from './file-names.js';
import { tierPlugin } from './run-plugin.js';

type TierSettings = Omit<NonNullable<TestProjectInlineConfiguration['test']>, 'name'>;

/**
 * Set-up for every tier but `unit`, and under a tier's name, vitest's settings for it alone. A
 * tier's `include` adds to the files that are named for it, and may name a folder.
 */
export interface TiersOptions extends Partial<Record<Tier, TierSettings>> {
  globalSetup?: string | string[];
  setupFiles?: string | string[];
}

const SLOW_TIER = { testTimeout: 30_000, hookTimeout: 30_000 };
const DEFAULTS: Record<Tier, TierSettings> = {
  unit: {},
  integration: SLOW_TIER,
  contract: SLOW_TIER,
  e2e: SLOW_TIER,
  fuzz: SLOW_TIER,
  // Two load tests at once would measure each other.
  load: { testTimeout: 300_000, hookTimeout: 30_000, fileParallelism: false },
};

function sortingOf(options: TiersOptions): Sorting {
  const sorting: Sorting = { includes: {}, excludes: [] };
  for (const tier of TIERS) {
    const { include, exclude = [] } = options[tier] ?? {};
    sorting.excludes.push(...exclude);
    if (include === undefined) continue;
    const isPath = (each: unknown): boolean => typeof each === 'string' && /^[^!/]/.test(each);
    if (!Array.isArray(include) || !include.every(isPath)) {
      throw new TypeError(
        `tiers() needs "${tier}.include" to be a list of globs or folders, from the project's ` +
          "root: ['test/e2e/']. To leave files out, use `exclude`.",
      );
    }
    sorting.includes[tier] = include;
  }
  return sorting;
}

function project(
  tier: Tier,
  options: TiersOptions,
  sorting: Sorting,
): TestProjectInlineConfiguration {
  const shared = tier === 'unit' ? {} : options;
  const own = options[tier] ?? {};
  const { include, exclude } = patternsOf(tier, sorting.includes);
  return {
    extends: true,
    plugins: [tierPlugin(tier, sorting, own.includeSource)],
    test: {
      ...DEFAULTS[tier],
      ...own,
      name: tier,
      include,
      exclude: [...exclude, ...(own.exclude ?? [])],
      globalSetup: [shared.globalSetup ?? [], own.globalSetup ?? []].flat(),
      setupFiles: [shared.setupFiles ?? [], own.setupFiles ?? []].flat(),
    },
  };
}

/**
 * One vitest project for each tier, chosen by file name. The unit tier never runs the shared
 * `globalSetup` or `setupFiles`, so it starts no server.
 *
 * @example
 * export default defineConfig({ test: { projects: tiers({ globalSetup: ['test/postgres.ts'] }) } });
 */
export function tiers(options: TiersOptions = {}): TestProjectInlineConfiguration[] {
  checkOptions('tiers', options, ['globalSetup', 'setupFiles', ...TIERS]);
  const sorting = sortingOf(options);
  expectUse(Object.keys(options).length > 0);
  return TIERS.map((tier) => project(tier, options, sorting));
}

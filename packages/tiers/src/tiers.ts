import { checkOptions } from '@kit/core';
import type { TestProjectInlineConfiguration } from 'vitest/config';
import { ANY_TEST, globOf, IGNORED_FOLDERS, NAMED_TIERS, TIERS, type Tier } from './file-names.js';

import { runPlugin } from './run-plugin.js';

type TierSettings = Omit<NonNullable<TestProjectInlineConfiguration['test']>, 'name' | 'include'>;

/** Set-up for every tier but `unit`, and under a tier's name, vitest's settings for it alone. */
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

function project(tier: Tier, options: TiersOptions): TestProjectInlineConfiguration {
  const shared = tier === 'unit' ? {} : options;
  const own = options[tier] ?? {};
  return {
    extends: true,
    plugins: [runPlugin()],
    test: {
      ...DEFAULTS[tier],
      ...own,
      name: tier,
      include: [tier === 'unit' ? ANY_TEST : globOf(tier)],
      exclude: [
        ...IGNORED_FOLDERS.map((folder) => `**/${folder}/**`),
        ...(tier === 'unit' ? NAMED_TIERS.map(globOf) : []),
        ...(own.exclude ?? []),
      ],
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
  return TIERS.map((tier) => project(tier, options));
}

import { defineConfig } from 'vitest/config';
import { tiers } from './index.js';

defineConfig({ test: { projects: tiers({ globalSetup: ['a.ts'], e2e: { testTimeout: 1 } }) } });

tiers({ integration: { include: ['test/integration/'] } });

// @ts-expect-error: a tier keeps its name
tiers({ unit: { name: 'fast' } });
// @ts-expect-error: there is no such tier
tiers({ smoke: {} });

import { defineConfig } from 'vitest/config';
import { tiers } from './index.js';

defineConfig({ test: { projects: tiers({ globalSetup: ['a.ts'], e2e: { testTimeout: 1 } }) } });

// @ts-expect-error: the file name decides the tier
tiers({ unit: { include: ['*.ts'] } });
// @ts-expect-error: there is no such tier
tiers({ smoke: {} });

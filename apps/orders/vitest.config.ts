import { postgres } from '@kit/db/vitest';
import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';
import { migrate } from './src/migrate.js';

export default defineConfig({
  plugins: [postgres({ migrations: migrate })],
  test: {
    projects: tiers({
      contract: { globalSetup: ['@kit/contract/setup'] },
      e2e: { globalSetup: ['test/users-postgres.ts'] },
    }),
  },
});

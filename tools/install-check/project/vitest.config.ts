import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    setupFiles: ['@kit/flaky/quarantine'],
    projects: tiers({
      integration: { globalSetup: ['test/postgres.ts'], setupFiles: ['@kit/db/env'] },
      contract: { globalSetup: ['@kit/contract/setup'] },
    }),
  },
});

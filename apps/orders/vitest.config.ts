import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: tiers({
      integration: { globalSetup: ['test/postgres.ts'] },
      fuzz: { globalSetup: ['test/postgres.ts'] },
      contract: { globalSetup: ['@kit/contract/setup'] },
      e2e: { globalSetup: ['test/postgres.ts', 'test/users-postgres.ts'] },
    }),
  },
});

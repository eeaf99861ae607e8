import { guided } from '@kit/fuzz/vitest';
import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [guided({ include: ['zod'] })],
  test: {
    setupFiles: ['@kit/flaky/quarantine'],
    projects: tiers({
      integration: { globalSetup: ['test/postgres.ts'], setupFiles: ['@kit/db/env'] },
      contract: { globalSetup: ['@kit/contract/setup'] },
    }),
  },
});

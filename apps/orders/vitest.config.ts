import { postgres } from '@kit/db/vitest';
import { guided } from '@kit/fuzz/vitest';
import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';
import { migrate } from './src/migrate.js';

export default defineConfig({
  plugins: [postgres({ migrations: migrate }), guided({ include: ['zod'] })],
  test: {
    projects: tiers({
      contract: { globalSetup: ['@kit/contract/setup'] },
      e2e: { globalSetup: ['test/users-postgres.ts'] },
    }),
  },
});

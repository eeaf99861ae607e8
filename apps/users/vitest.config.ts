import { guided } from '@kit/fuzz/vitest';
import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [guided({ include: ['zod'] })],
  test: { projects: tiers({ globalSetup: ['test/postgres.ts'] }) },
});

import { postgres } from '@kit/db/vitest';
import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [postgres({ migrations: { command: 'node migrate.mjs', inputs: ['migrate.mjs'] } })],
  test: { projects: tiers() },
});

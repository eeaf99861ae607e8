import { postgres } from '@kit/db/vitest';
import { defineConfig } from 'vitest/config';

const env = {
  DB_HOST: 'host',
  DB_PORT: 'port',
  DB_USER: 'user',
  DB_PASS: 'password',
  DB_NAME: 'database',
} as const;

export default defineConfig({
  plugins: [postgres({ migrations: '../migrations', env, allowConnectionsTo: ['REPORTS_URL'] })],
  test: { setupFiles: ['own-setup.ts'], testTimeout: 60_000, hookTimeout: 60_000 },
});

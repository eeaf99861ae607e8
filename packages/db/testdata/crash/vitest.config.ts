import { postgres } from '@kit/db/vitest';

export default {
  plugins: [postgres({ migrations: '../migrations' })],
  test: { testTimeout: 60_000, hookTimeout: 60_000 },
};

import { defineConfig } from 'vitest/config';

const globalSetup = ['postgres.ts'];

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: { name: 'env', include: ['env-*.test.ts'], globalSetup, setupFiles: ['@kit/db/env'] },
      },
      { extends: true, test: { name: 'plain', include: ['plain.test.ts'], globalSetup } },
    ],
  },
});

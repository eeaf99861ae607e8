import { defineConfig } from 'vitest/config';

// The tests that need a container engine, or a program that npm cannot supply. They share one
// engine and count its containers, so they run one file at a time.
export default defineConfig({
  root: `${import.meta.dirname}/../..`,
  test: {
    include: ['{packages,apps}/*/src/**/*.engine.ts'],
    globalSetup: ['packages/db/test/server.ts'],
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig(() => ({
  root: import.meta.dirname,
  resolve: { tsconfigPaths: true },
  test: {
    name: 'money',
    globals: true,
    include: ['{src,tests}/**/*.{test,spec}.ts'],
  },
}));

const tests = ['src/**/*.{test,test-d,engine,image,bench}.ts', 'vitest.config.ts'];
const workspace = (entry = [], more = {}) => ({
  entry: [...tests, ...entry],
  project: ['**/*.{ts,js}', '!**/testdata/**'],
  ...more,
});

export default {
  vitest: false,
  workspaces: {
    '.': {
      entry: ['tools/**/*.{js,ts}'],
      project: ['tools/**/*.{js,ts}', '!tools/install-check/project/**'],
    },
    'apps/*': workspace(['src/main.ts', 'test/*.ts']),
    'packages/*': workspace(),
    'tools/benchmarks': workspace(['src/main.ts', 'src/suites/*.ts']),
  },
};

// For the copy of a package that run.js makes, which holds only the tests that are to run.

/** Stryker asks for threads, in which a test cannot change its working directory. */
const inProcesses = {
  name: 'kit:in-processes',
  configureVitest: ({ project }) => void (project.config.pool = 'forks'),
};

/** Stryker looks only at tests, so it would take a file that fails to load for one that passes. */
const loadFailures = {
  onInit(vitest) {
    this.state = vitest.state;
  },
  onTestRunEnd() {
    for (const file of this.state.getFiles()) {
      if (file.result?.state === 'fail' && file.tasks.length === 0)
        file.tasks.push({ type: 'test', name: 'loads', file, result: file.result });
    }
  },
};

/** Nobody reads a mutant's counterexample, and shrinking it can outlast the timeout. */
const noShrinking = {
  name: 'kit:no-shrinking',
  transform: (code) =>
    /^import fc from ['"]fast-check/m.test(code)
      ? `${code}\nfc.configureGlobal({ endOnFailure: true });`
      : undefined,
};

export default {
  plugins: [inProcesses, noShrinking],
  test: {
    include: ['src/**/*.test.ts'],
    reporters: [loadFailures],
    // One worker for all files, since starting one takes longer than the tests of most mutants.
    isolate: false,
  },
};

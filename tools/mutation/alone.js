import { createVitest } from 'vitest/node';

/**
 * The tests in the current folder that do not pass when each runs alone. Stryker runs only the tests that
 * reach a mutant, so one that needs the test before it would seem to kill every mutant.
 */
export async function failingAlone() {
  const states = new Map();
  // Each run of a file replaces its results in vitest, so they are taken as they come.
  const reporter = {
    onTaskUpdate(updates) {
      for (const [id, result] of updates)
        if (['pass', 'fail'].includes(result?.state)) states.set(id, result.state);
    },
  };
  // A single worker would get all runs as one, and report only the last of each file.
  const options = { watch: false, silent: true, maxWorkers: 2, reporters: [reporter] };
  const vitest = await createVitest('test', options);
  try {
    const { testModules } = await vitest.collect();
    const tests = testModules.flatMap(({ children }) => [...children.allTests()]);
    await vitest.runTestSpecifications(tests.map((test) => test.toTestSpecification()));
    return tests.filter(({ id }) => states.get(id) !== 'pass').map(({ fullName }) => fullName);
  } finally {
    await vitest.close();
  }
}

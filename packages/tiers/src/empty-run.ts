import type { Reporter, TestModule, Vitest } from 'vitest/node';

function ranATest(module: TestModule): boolean {
  return [...module.children.allTests()].some((test) => test.result().state !== 'skipped');
}

/** Nx makes a target only for a tier with files, and writes `passWithNoTests` into configs unasked. */
function mayBeEmpty(vitest: Vitest, isNxTarget: boolean): boolean {
  const { passWithNoTests, testNamePattern, changed } = vitest.config;
  if (!passWithNoTests || !isNxTarget) return Boolean(passWithNoTests);
  const { filenamePattern } = vitest as { filenamePattern?: string[] };
  const isFiltered = Boolean(filenamePattern?.length || testNamePattern || changed);
  return isFiltered || process.argv.some((arg) => /^--pass-?with-?no-?tests/i.test(arg));
}

/** vitest fails a run that finds no file, but passes one in which every test was skipped. */
export function failEmptyRun(vitest: Vitest, isNxTarget: boolean): Reporter {
  return {
    onTestRunEnd(modules, _errors, reason) {
      const { watch, shard } = vitest.config;
      if (watch || shard || reason !== 'passed' || modules.some(ranATest)) return;
      if (mayBeEmpty(vitest, isNxTarget)) return;
      const why =
        modules.length > 0
          ? 'each one was skipped or filtered out'
          : 'the project has files for this tier, but its config leaves them out. Check `exclude`, `dir` and `includeSource`';
      vitest.logger.error(`No test ran: ${why}. If that is intended, pass --passWithNoTests.`);
      process.exitCode = 1;
    },
  };
}

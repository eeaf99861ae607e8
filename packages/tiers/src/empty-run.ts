import type { Reporter, TestModule, Vitest } from 'vitest/node';

function ranATest(module: TestModule): boolean {
  return [...module.children.allTests()].some((test) => test.result().state !== 'skipped');
}

/** vitest fails a run that finds no file, but passes one in which every test was skipped. */
export function failEmptyRun(vitest: Vitest): Reporter {
  return {
    onTestRunEnd(modules, _errors, reason) {
      const { watch, passWithNoTests, shard } = vitest.config;
      if (watch || passWithNoTests || shard || reason !== 'passed' || modules.some(ranATest))
        return;
      vitest.logger.error(
        'No test ran: each one was skipped or filtered out. If that is intended, pass --passWithNoTests.',
      );
      process.exitCode = 1;
    },
  };
}

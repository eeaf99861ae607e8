import { writeFileSync } from 'node:fs';
import { fileStem } from '@kit/core';
import type { Reporter, TestCase, TestModule, Vitest } from 'vitest/node';
import type { GoldenMeta } from '../runner.js';

/** What the tests of one file did with golden files. */
export interface Usage {
  testFile: string;
  used: string[];
  /** The stems of tests that did not run to their end, whose files are unknown. */
  spared: string[];
}

export interface RunReport {
  /** The setting that kept tests from running, if any did. */
  filter?: string;
  files: Usage[];
}

const FILTERS = ['testNamePattern', 'shard', 'changed', 'related', 'tagsFilter'];

function stemOf(test: TestCase): string {
  const names = [test.name];
  for (let suite = test.parent; suite.type === 'suite'; suite = suite.parent)
    names.unshift(suite.name);
  return fileStem(names);
}

function usageOf(module: TestModule): Usage {
  const tests = [...module.children.allTests()];
  return {
    testFile: module.moduleId,
    used: tests.flatMap((test) => (test.meta() as GoldenMeta).kitGolden ?? []),
    spared: tests
      .filter((test) => test.result().state !== 'passed' || test.options.fails)
      .map(stemOf),
  };
}

/** Runs inside vitest, and leaves its report where `kit-golden prune` asked for it. */
export default class UsageReporter implements Reporter {
  #filter: string | undefined;

  onInit({ config, projects }: Vitest): void {
    const configs = [config, ...projects.map((project) => project.config)];
    const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : !!value);
    this.#filter = FILTERS.find((key) => configs.some((own) => isSet(Reflect.get(own, key))));
  }

  onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: string): void {
    if (reason !== 'passed') return;
    const report: RunReport = { filter: this.#filter, files: modules.map(usageOf) };
    writeFileSync(process.env.KIT_GOLDEN_REPORT!, JSON.stringify(report));
  }
}

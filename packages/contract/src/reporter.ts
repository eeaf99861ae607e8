import { join } from 'node:path';
import { messageOf } from '@kit/core';
import type { Reporter, TestModule, TestRunEndReason, Vitest } from 'vitest/node';
import { updateFolder } from './pacts/folder.js';
import { summarize } from './pacts/run.js';

/**
 * Writes the pacts of a run. `@kit/contract/setup` adds it by itself. Name it for
 * `vitest --merge-reports`, which runs no `globalSetup`.
 */
export default class PactReporter implements Reporter {
  readonly writesPacts = true;
  #vitest!: Vitest;

  onInit(vitest: Vitest): void {
    this.#vitest = vitest;
  }

  async onTestRunEnd(
    modules: readonly TestModule[],
    errors: readonly unknown[],
    reason: TestRunEndReason,
  ): Promise<void> {
    if (reason !== 'passed' || errors.length > 0 || !modules.every((module) => module.ok())) return;
    for (const root of new Set(modules.map(({ project }) => project.config.root))) {
      try {
        await updateFolder(join(root, 'pacts'), await summarize(this.#vitest, root, modules));
      } catch (error) {
        this.#vitest.logger.error(`The pacts were not written. ${messageOf(error)}`);
        process.exitCode = 1;
      }
    }
  }
}

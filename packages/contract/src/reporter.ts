import { join } from 'node:path';
import { messageOf } from '@kit/core';
import type { Reporter, TestModule, TestRunEndReason, Vitest } from 'vitest/node';
import { updateFolder } from './pacts/folder.js';
import { summarize, verifiedIn } from './pacts/run.js';

/**
 * Writes the pacts of a run. `@kit/contract/setup` adds it by itself. Name it for
 * `vitest --merge-reports`, which runs no `globalSetup`.
 */
export default class PactReporter implements Reporter {
  readonly writesPacts = true;
  /** vitest has told it of the end of a run. */
  wasCalled = false;
  #vitest!: Vitest;

  onInit(vitest: Vitest): void {
    this.#vitest = vitest;
  }

  #fail(message: string): void {
    this.#vitest.logger.error(message);
    process.exitCode = 1;
  }

  async #write(root: string, modules: readonly TestModule[]): Promise<void> {
    const { config, logger } = this.#vitest;
    // vitest's rule for its snapshots: 'none' in CI, unless the run has --update.
    const isFrozen = config.snapshotOptions.updateSnapshot === 'none';
    const may = !isFrozen ? 'change' : config.shard ? 'check' : 'create';
    const run = await summarize(this.#vitest, root, modules);
    for (const { path, provider, isWritten } of await updateFolder(join(root, 'pacts'), run, may)) {
      if (!isWritten) logger.warn(`A shard in CI does not create ${path}. Merge the reports.`);
      else if (verifiedIn(modules, provider, path)) {
        const message = `This run verified "${provider}" before it wrote ${path}. Run the tests again.`;
        if (isFrozen) this.#fail(message);
        else logger.warn(message);
      }
    }
  }

  async onTestRunEnd(
    modules: readonly TestModule[],
    errors: readonly unknown[],
    reason: TestRunEndReason,
  ): Promise<void> {
    this.wasCalled = true;
    if (reason !== 'passed' || errors.length > 0 || !modules.every((module) => module.ok())) return;
    for (const root of new Set(modules.map(({ project }) => project.config.root))) {
      await this.#write(root, modules).catch((error: unknown) =>
        this.#fail(`The pacts were not written. ${messageOf(error)}`),
      );
    }
  }
}

import type { TestContext } from 'vitest';

type Task = TestContext['task'];
type Hook = Parameters<TestContext['onTestFinished']>[0];

/** A scope that Kit ends itself, for a lifetime that is not a vitest test: a suite, or a test of node:test. */
export class OwnedScope {
  readonly task: Task;
  readonly lifetime: 'suite' | 'test';
  readonly #result: NonNullable<Task['result']> = { state: 'run' };
  readonly #hooks: Hook[] = [];

  constructor(lifetime: 'suite' | 'test', name: string, file?: Task['file']) {
    this.lifetime = lifetime;
    this.task = { name, file, result: this.#result } as Task;
  }

  readonly onTestFinished = (hook: Hook): void => {
    if (this.#result.duration !== undefined)
      throw new Error(`"${this.task.name}" has ended, so nothing would clean up after this.`);
    this.#hooks.push(hook);
  };

  /** Runs every clean-up, last first, and throws what they threw. */
  async end(hasFailed: boolean): Promise<void> {
    const errors: unknown[] = [];
    for (let hook; (hook = this.#hooks.pop());) {
      this.#result.state = hasFailed || errors.length > 0 ? 'fail' : 'pass';
      try {
        await hook(this as unknown as Parameters<Hook>[0]);
      } catch (error) {
        errors.push(error);
      }
    }
    this.#result.duration = 0;
    if (errors.length > 1) throw new AggregateError(errors, errors.map(String).join('\n\n'));
    if (errors.length === 1) throw errors[0];
  }
}

import type { TestScope } from '@kit/core';

type Task = TestScope['task'];
type Hook = Parameters<TestScope['onTestFinished']>[0];

export interface Failure {
  error: unknown;
  /** The case was still running when its time was up. */
  isHang?: boolean;
}

/** Stands in for the test during one case. Helpers key on it, and on its task, so both are new. */
export class CaseScope implements TestScope {
  readonly #test: Task;
  readonly #result: NonNullable<Task['result']> = { state: 'run' };
  readonly #hooks: Hook[] = [];
  #task: Task | undefined;

  constructor(test: Task) {
    this.#test = test;
  }

  get task(): Task {
    return (this.#task ??= Object.create(this.#test, { result: { value: this.#result } }) as Task);
  }

  readonly onTestFinished = (hook: Hook): void => {
    if (this.#result.duration !== undefined) {
      throw new Error('This case has ended. Await all that the property starts.');
    }
    this.#hooks.push(hook);
  };

  /**
   * Runs the clean-up, last first, and gives the first failure. Helpers print or keep evidence of a
   * failed test, so they hear of a failure only if it `isReported`, not at each step of shrinking.
   */
  end(
    failure: Failure | undefined,
    isReported: boolean,
  ): Failure | undefined | Promise<Failure | undefined> {
    if (this.#hooks.length > 0) return this.#cleanUp(failure, isReported);
    this.#result.duration = 0;
    return failure;
  }

  async #cleanUp(failure: Failure | undefined, isReported: boolean): Promise<Failure | undefined> {
    for (let hook = this.#hooks.pop(); hook !== undefined; hook = this.#hooks.pop()) {
      this.#result.state = failure !== undefined && isReported ? 'fail' : 'pass';
      try {
        await hook(this as unknown as Parameters<Hook>[0]);
      } catch (error) {
        failure ??= { error };
      }
    }
    this.#result.duration = 0;
    return failure;
  }
}

import { inspect } from 'node:util';
import { testName, type TestScope } from './scope.js';
import { attemptOf, fileStem, foldCase, testStem } from './test-files.js';

/** A name for stored data. `keep()` marks it as used, so that the next call gets another. */
export interface Claim {
  stem: string;
  keep(): void;
}

/**
 * Hands out names of the form `<test>`, `<test>.2` or `<test>.<name>`: the same ones on every
 * attempt at a test, and never one to two tests.
 */
export class NameClaims {
  readonly #owners = new WeakMap<object, Map<string, TestScope['task']>>();
  readonly #attempts = new WeakMap<object, { id: string; unnamed: number; used: Set<string> }>();

  claim(caller: string, t: TestScope, name: unknown): Claim {
    if (name !== undefined && (typeof name !== 'string' || name === '')) {
      throw new TypeError(`${caller}() takes some text as its name, but got ${inspect(name)}.`);
    }
    const id = attemptOf(t);
    if (this.#attempts.get(t)?.id !== id)
      this.#attempts.set(t, { id, unnamed: 0, used: new Set() });
    const attempt = this.#attempts.get(t)!;
    const number = attempt.unnamed === 0 ? '' : `.${attempt.unnamed + 1}`;
    const stem = testStem(t.task) + (name === undefined ? number : `.${fileStem([name])}`);
    const key = foldCase(stem);
    if (attempt.used.has(key)) {
      throw new Error(
        `Two calls in this test would share the name "${stem}". Give each ${caller}() its own { name }.`,
      );
    }

    const owners = this.#owners.get(t.task.file) ?? new Map<string, TestScope['task']>();
    this.#owners.set(t.task.file, owners);
    const owner = owners.get(key) ?? t.task;
    if (owner.id !== t.task.id) {
      throw new Error(
        `The tests "${testName({ task: owner })}" and "${testName(t)}" would share the file name ` +
          `"${stem}". Rename one, or give its ${caller}() a { name }.`,
      );
    }
    owners.set(key, owner);
    return {
      stem,
      keep() {
        attempt.used.add(key);
        if (name === undefined) attempt.unnamed++;
      },
    };
  }
}

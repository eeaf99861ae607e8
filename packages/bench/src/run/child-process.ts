import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { startTimer } from '@kit/core';
import type { Answers, Reply, Request } from '../sample/protocol.js';

const require = createRequire(import.meta.url);

/** The user's code failed in a child. The message is all there is to show. */
export class ChildFailure extends Error {}

function howItEnded(code: number | null, signal: string | null): string {
  if (code !== 0) return `The process ended with ${signal ?? `code ${code}`}.`;
  return 'The process ended early: a promise never settled, or something called process.exit().';
}

/** A fresh Node process that loads TypeScript. What it prints goes to stderr, clear of the results. */
export class Child {
  readonly #process: ChildProcess;
  readonly #ended: Promise<string>;
  readonly #timeout: number;

  constructor(timeout: number, env: NodeJS.ProcessEnv) {
    this.#timeout = timeout;
    this.#process = fork(require.resolve('#child'), {
      env,
      execArgv: ['--expose-gc', '--import', pathToFileURL(require.resolve('tsx/esm')).href],
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    this.#ended = new Promise((done) => {
      this.#process.once('exit', (code, signal) => done(howItEnded(code, signal)));
      this.#process.on('error', (error) => done(error.message));
    });
  }

  ask<R extends Request>(request: R): Promise<Answers[R['do']]> {
    return new Promise((done, fail) => {
      const cancel = startTimer(this.#timeout, () => {
        this.#process.kill('SIGKILL');
        settle({
          kit: 'error',
          text: `No result after ${this.#timeout / 1000} s. If it needs longer, raise --timeout.`,
        });
      });
      const settle = (reply: Reply | null): void => {
        // The user's code may send messages of its own.
        if (reply?.kit === undefined) return;
        cancel();
        this.#process.off('message', settle);
        if (reply.kit === 'answer') done(reply.value as Answers[R['do']]);
        else fail(new ChildFailure(reply.text));
      };
      this.#process.on('message', settle).send(request, () => undefined);
      void this.#ended.then((text) => settle({ kit: 'error', text }));
    });
  }

  /** Resolves once the process is gone, so that it cannot disturb the next sample. */
  async end(): Promise<void> {
    if (this.#process.connected) this.#process.disconnect();
    const cancel = startTimer(this.#timeout, () => this.#process.kill('SIGKILL'));
    await this.#ended.finally(cancel);
  }
}

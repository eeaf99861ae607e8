import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { doChores, type Chores } from './chores.js';

export interface Orders extends Chores {
  /** Milliseconds to wait first. */
  delay?: number;
}

/** Sees to it that a server's chores are done: by `finish`, or by a watcher if this process dies. */
export class Guardian {
  readonly #watcher: ChildProcessByStdio<Writable, null, null>;
  #orders: Orders = {};
  #finished: Promise<void> | undefined;

  constructor(chores: Chores) {
    const script = createRequire(import.meta.url).resolve('#guardian');
    this.#watcher = spawn(process.execPath, [script], {
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'ignore', 'ignore'],
      // A debugger's or a coverage tool's preload would start in the watcher too.
      env: { ...process.env, NODE_OPTIONS: '' },
    });
    this.#watcher.stdin.on('error', () => undefined);
    this.#watcher.unref();
    (this.#watcher.stdin as Socket).unref();
    this.add(chores);
  }

  add(orders: Orders): void {
    this.#orders = { ...this.#orders, ...orders };
    if (this.#finished === undefined)
      this.#watcher.stdin.write(`${JSON.stringify(this.#orders)}\n`);
  }

  finish(): Promise<void> {
    this.#finished ??= doChores(this.#orders).then(() => void this.#watcher.kill('SIGKILL'));
    return this.#finished;
  }

  /** Leaves the chores to the watcher, `delay` ms from now. Gives a command that ends the wait. */
  postpone(delay: number): string {
    this.add({ delay });
    this.#finished = Promise.resolve();
    this.#watcher.stdin.end();
    return `kill ${this.#watcher.pid}`;
  }
}

import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { doChores, type Chores } from './chores.js';
import { newLedger, sweepLedgers, writeLedger } from './ledger.js';

export interface Orders extends Chores {
  /** Milliseconds to wait first. */
  delay?: number;
  /** The file to remove when they are done. */
  ledger?: string;
}

/** Sees to it that a server's chores are done: by `finish`, by a watcher if this process dies, or else by a later run. */
export class Guardian {
  readonly #watcher: ChildProcessByStdio<Writable, null, null>;
  readonly #ledger = newLedger();
  readonly #swept = sweepLedgers().catch(() => undefined);
  #orders: Orders = { ledger: this.#ledger };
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
    if (this.#finished !== undefined) return;
    this.#watcher.stdin.write(`${JSON.stringify(this.#orders)}\n`);
    writeLedger(this.#ledger, this.#watcher.pid ?? process.pid, this.#orders);
  }

  finish(): Promise<void> {
    this.#finished ??= Promise.all([doChores(this.#orders), this.#swept]).then(() => {
      rmSync(this.#ledger, { force: true });
      this.#watcher.kill('SIGKILL');
    });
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

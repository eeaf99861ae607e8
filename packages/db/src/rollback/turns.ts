import { now, startTimer } from '@kit/core';
import { brief } from '../proxy/journal.js';
import { Refusal } from './refusal.js';

export interface Taker {
  /** The statement that it sent last. */
  lastSql: string;
  /** When it last heard from its client or from the server. */
  lastActive: number;
}

interface Waiter {
  taker: Taker;
  since: number;
  resolve(): void;
  reject(error: Error): void;
}

const STALL_LIMIT_MS = 2000;
const CHECK_EVERY_MS = 100;

/** Gives the one backend to one connection at a time, first come, first served. */
export class Turns {
  holder: Taker | undefined;
  readonly #isWorking: () => boolean;
  #waiters: Waiter[] = [];
  #isWatching = false;

  constructor(isWorking: () => boolean) {
    this.#isWorking = isWorking;
  }

  get hasWaiters(): boolean {
    return this.#waiters.length > 0;
  }

  /** Gives undefined if the turn was free, or else the wait for it. */
  take(taker: Taker): Promise<void> | undefined {
    if ((this.holder ??= taker) === taker) return undefined;
    return new Promise((resolve, reject) => {
      this.#waiters.push({ taker, since: now(), resolve, reject });
      if (!this.#isWatching) this.#watch();
    });
  }

  pass(): void {
    const next = this.#waiters.shift();
    this.holder = next?.taker;
    if (next !== undefined) next.taker.lastActive = now();
    next?.resolve();
  }

  /** Ends the wait of `taker`, if it is waiting. */
  dismiss(taker: Taker, error: Error): void {
    this.#waiters.find((waiter) => waiter.taker === taker)?.reject(error);
    this.#waiters = this.#waiters.filter((waiter) => waiter.taker !== taker);
  }

  /** A holder that does nothing while another waits is most likely waiting for that other. */
  #watch(): void {
    const { holder } = this;
    this.#isWatching = holder !== undefined && this.hasWaiters;
    if (holder === undefined || !this.#isWatching) return;
    if (this.#isWorking()) holder.lastActive = now();
    for (const { taker, since } of this.#waiters) {
      if (now() - Math.max(since, holder.lastActive) < STALL_LIMIT_MS) continue;
      const refusal = new Refusal(
        'A query that is awaited while another connection has a transaction open',
        `transactions take turns in this test, and the open one has been idle for ${STALL_LIMIT_MS / 1000} s`,
        'reset',
        `\n  waiting:          ${brief(taker.lastSql)}\n  open, after this: ${brief(holder.lastSql)}\n` +
          "If the query belongs to the transaction, send it on the transaction's connection. Is it meant to be apart? ",
      );
      this.dismiss(taker, refusal);
    }
    startTimer(CHECK_EVERY_MS, () => this.#watch());
  }
}

import { now, startTimer } from '@kit/core';
import { brief } from '../proxy/journal.js';
import { Refusal } from './refusal.js';

export interface Taker {
  /** The statement that it sent last. */
  lastSql: string;
  /** When it last heard from its client or from the server. */
  lastActive: number;
  /** Called on the holder when another starts to wait. */
  onWanted?: () => void;
}

interface Waiter {
  taker: Taker;
  since: number;
  /** Whether what it has to send may run inside another's transaction. */
  canBorrow: boolean;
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
  #loan: { lender: Taker; end(): void } | undefined;

  constructor(isWorking: () => boolean) {
    this.#isWorking = isWorking;
  }

  get hasWaiters(): boolean {
    return this.#waiters.length > 0;
  }

  get hasBorrower(): boolean {
    return this.#waiters.some(({ canBorrow }) => canBorrow);
  }

  /** Whether the holder has only borrowed the turn. */
  get isLent(): boolean {
    return this.#loan !== undefined;
  }

  /** Gives undefined if the turn was free, or else the wait for it. */
  take(taker: Taker, canBorrow = false): Promise<void> | undefined {
    if ((this.holder ??= taker) === taker) return undefined;
    return new Promise((resolve, reject) => {
      this.#waiters.push({ taker, since: now(), canBorrow, resolve, reject });
      if (!this.#isWatching) this.#watch();
      this.holder?.onWanted?.();
    });
  }

  pass(): void {
    const loan = this.#loan;
    this.#loan = undefined;
    if (loan === undefined) return this.#give(this.#waiters.shift());
    this.holder = loan.lender;
    loan.end();
  }

  /** Lets the first waiter that can borrow have the turn. Resolves when the holder has it back. */
  lend(): Promise<void> {
    const index = this.#waiters.findIndex(({ canBorrow }) => canBorrow);
    const lender = this.holder;
    return new Promise((end) => {
      if (index === -1 || lender === undefined) return end();
      this.#loan = { lender, end };
      this.#give(this.#waiters.splice(index, 1)[0]);
    });
  }

  /** Ends the wait of `taker`, if it is waiting. */
  dismiss(taker: Taker, error: Error): void {
    this.#waiters.find((waiter) => waiter.taker === taker)?.reject(error);
    this.#waiters = this.#waiters.filter((waiter) => waiter.taker !== taker);
  }

  #give(next: Waiter | undefined): void {
    this.holder = next?.taker;
    if (next !== undefined) next.taker.lastActive = now();
    next?.resolve();
  }

  /** A holder that does nothing while another waits is most likely waiting for that other. */
  #watch(): void {
    const holder = this.#loan?.lender ?? this.holder;
    this.#isWatching = holder !== undefined && this.hasWaiters;
    if (holder === undefined || !this.#isWatching) return;
    if (this.#isWorking() && !this.isLent) holder.lastActive = now();
    for (const { taker, since } of this.#waiters) {
      if (now() - Math.max(since, holder.lastActive) < STALL_LIMIT_MS) continue;
      const refusal = new Refusal(
        'A query that is awaited while another connection has a transaction open',
        `a transaction that has written or locked keeps the others waiting in this test, and this one has been idle for ${STALL_LIMIT_MS / 1000} s`,
        'reset',
        `\n  waiting:          ${brief(taker.lastSql)}\n  open, after this: ${brief(holder.lastSql)}\n` +
          "If the query belongs to the transaction, send it on the transaction's connection. Is it meant to be apart? ",
      );
      this.dismiss(taker, refusal);
    }
    startTimer(CHECK_EVERY_MS, () => this.#watch());
  }
}

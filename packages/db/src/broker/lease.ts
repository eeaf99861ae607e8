import type { Cluster } from '../cluster/cluster.js';
import type { Slot, Tenancy } from '../isolation/slot.js';
import type { Need, Stock } from './stock.js';
import { endedMessage } from '../proxy/guest.js';
import { Journal } from '../proxy/journal.js';
import type { Proxy } from '../proxy/proxy.js';
import { outcomeOf } from './outcome.js';
import type { Outcome } from './protocol.js';

export function noClock(remedy: string): Error {
  return new Error(
    `setTime() works only with isolation: 'rollback'. Real sessions read the real clock. ${remedy}`,
  );
}

/** One test's hold on a database, from its place in the queue to its end. */
export class Lease {
  readonly #stock: Stock;
  readonly #journal = new Journal();
  #held: { slot: Slot; tenancy: Tenancy; revoke(test: string): void } | undefined;
  #hasEnded = false;

  constructor(stock: Stock) {
    this.#stock = stock;
  }

  async begin(proxy: Proxy, need: Need): Promise<string | null> {
    const slot = await this.#stock.take(need, () => !this.#hasEnded);
    if (slot === undefined) return null;
    if (this.#hasEnded) {
      this.#stock.giveBack(slot, async () => true);
      return null;
    }
    const tenancy = slot.open(this.#journal);
    const admission = proxy.admit({
      database: slot.database,
      serve: (guest) => tenancy.serve(guest),
    });
    this.#held = { slot, tenancy, revoke: (test) => admission.revoke(test) };
    return admission.url;
  }

  async setTime(ms: number): Promise<void> {
    const tenancy = this.#held?.tenancy;
    if (tenancy?.setTime === undefined)
      throw noClock("Use database(t, { isolation: 'rollback' }).");
    await tenancy.setTime(ms);
  }

  /** The database is cleaned after this has resolved, while the next test runs. */
  async end(test: string, hasFailed: boolean, keepIn?: Cluster): Promise<Outcome> {
    this.#hasEnded = true;
    if (this.#held === undefined) return outcomeOf(this.#journal, hasFailed);
    const { slot, tenancy } = this.#held;
    this.#held.revoke(test);
    await tenancy.end(endedMessage(test));
    const outcome = outcomeOf(this.#journal, hasFailed);
    if (keepIn === undefined || !(hasFailed || outcome.problems.length > 0)) {
      this.#stock.giveBack(slot, () => tenancy.clean());
      return outcome;
    }
    await tenancy.keep?.().catch(() => undefined);
    slot.close();
    this.#stock.giveBack(slot);
    return { ...outcome, kept: await keepIn.keep(slot.database) };
  }
}

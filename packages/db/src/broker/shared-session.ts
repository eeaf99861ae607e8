import type { Residence } from '../isolation/residence.js';
import type { Slot, Tenancy } from '../isolation/slot.js';
import { CLOSED_WITH_FILE, type Guest } from '../proxy/guest.js';
import type { Journal } from '../proxy/journal.js';
import type { Stock } from './stock.js';

/** The application's database under `rollback`: a slot from the stock, with a layer for a file and one for a test. */
export class SharedSession implements Residence {
  readonly #stock: Stock;
  readonly #held: Promise<{ slot: Slot; tenancy: Tenancy }>;
  readonly #guests = new Set<Guest>();
  #depth = 0;
  #fileStarted: Promise<void> | undefined;

  constructor(stock: Stock, journal: Journal) {
    this.#stock = stock;
    this.#held = stock
      .take('urgent', () => true)
      .then((slot) => ({ slot: slot!, tenancy: slot!.open(journal) }));
    this.#held.catch(() => undefined);
  }

  async database(): Promise<string> {
    return (await this.#held).slot.database;
  }

  async serve(guest: Guest): Promise<void> {
    const { tenancy } = await this.#held;
    this.#guests.add(guest);
    await tenancy.serve(guest).finally(() => this.#guests.delete(guest));
  }

  startFile(): Promise<void> {
    return (this.#fileStarted ??= this.startTest());
  }

  async startTest(): Promise<void> {
    await (await this.#held).tenancy.layers?.push();
    this.#depth++;
  }

  async undoTest(reason: string): Promise<void> {
    this.#depth--;
    await (await this.#held).tenancy.layers?.pop(reason);
  }

  async endFile(reason: string): Promise<void> {
    this.#fileStarted = undefined;
    while (this.#depth > 0) await this.undoTest(reason);
  }

  async setTime(ms: number): Promise<void> {
    await (await this.#held).tenancy.setTime?.(ms);
  }

  hangUp(): void {
    for (const { peer } of this.#guests) peer.close('57P01', CLOSED_WITH_FILE);
  }

  async emptied(): Promise<void> {}

  async end(reason: string): Promise<undefined> {
    const { slot, tenancy } = await this.#held;
    await tenancy.end(reason);
    this.#stock.giveBack(slot, () => tenancy.clean());
  }
}

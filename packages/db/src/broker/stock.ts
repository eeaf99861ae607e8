import type { Slot } from '../isolation/slot.js';

interface Supplier {
  make(): Promise<Slot>;
  discard(slot: Slot): Promise<void>;
  /** How many slots to have ready beyond those that are asked for. */
  spare: number;
  /** How many tests may hold a slot at once. The rest wait. */
  limit: number;
}

/** `urgent` skips the queue and the limit. `later` is served only while there is plenty. */
export type Need = 'urgent' | 'now' | 'later';

interface Order {
  isUrgent: boolean;
  isWanted(): boolean;
  resolve(slot: Slot | undefined): void;
  reject(error: unknown): void;
}

/** The slots of one isolation mode: made ahead of need, cleaned behind the tests, handed out in order. */
export class Stock {
  readonly #supplier: Supplier;
  readonly #all = new Set<Slot>();
  readonly #ready: Slot[] = [];
  readonly #chores = new Set<Promise<unknown>>();
  #orders: Order[] = [];
  #inUse = 0;
  #cleaning = 0;
  #isMaking = false;
  #isClosed = false;

  constructor(supplier: Supplier) {
    this.#supplier = supplier;
  }

  /** Makes a first slot before anyone asks. */
  warm(): void {
    this.#make();
  }

  /** Waits for a slot; undefined if it is no longer wanted by then. */
  take(need: Need, isWanted: () => boolean): Promise<Slot | undefined> {
    const isUrgent = need === 'urgent';
    const hasPlenty = this.#inUse + this.#orders.length < this.#supplier.limit / 2;
    if (need === 'later' && !hasPlenty) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      this.#orders[isUrgent ? 'unshift' : 'push']({ isUrgent, isWanted, resolve, reject });
      this.#advance();
    });
  }

  /** Takes a slot back, once `clean` says whether it can serve again. Without `clean` it is not dropped. */
  giveBack(slot: Slot, clean?: () => Promise<boolean>): void {
    this.#inUse--;
    if (clean === undefined) {
      this.#all.delete(slot);
      return this.#advance();
    }
    this.#cleaning++;
    this.#track(
      clean()
        .catch(() => false)
        .then((isClean) => {
          this.#cleaning--;
          if (isClean) this.#ready.push(slot);
          this.#advance();
          if (!isClean) this.#discard(slot);
        }),
    );
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    while (this.#chores.size > 0) await Promise.all(this.#chores);
    for (const slot of this.#all) slot.close();
  }

  #advance(): void {
    const { limit, spare } = this.#supplier;
    for (let order; (order = this.#orders[0]);) {
      if (!order.isWanted()) {
        this.#orders.shift()?.resolve(undefined);
        continue;
      }
      const slot = this.#inUse < limit || order.isUrgent ? this.#ready.shift() : undefined;
      if (slot === undefined) break;
      if (!slot.isHealthy) {
        this.#discard(slot);
        continue;
      }
      this.#inUse++;
      this.#orders.shift()?.resolve(slot);
    }
    const room = Math.max(limit - this.#inUse, Number(this.#orders[0]?.isUrgent ?? false));
    if (this.#ready.length + this.#cleaning < Math.min(this.#orders.length, room) + spare)
      this.#make();
  }

  #make(): void {
    if (this.#isMaking || this.#isClosed) return;
    this.#isMaking = true;
    this.#track(
      this.#supplier.make().then(
        (slot) => {
          this.#isMaking = false;
          this.#all.add(slot);
          this.#ready.push(slot);
          if (this.#orders.length + this.#inUse > 0) this.#advance();
        },
        (error: unknown) => {
          this.#isMaking = false;
          for (const order of this.#orders.splice(0)) order.reject(error);
        },
      ),
    );
  }

  #discard(slot: Slot): void {
    this.#all.delete(slot);
    slot.close();
    // What cannot be dropped now is swept up when the run ends.
    if (!this.#isClosed) this.#track(this.#supplier.discard(slot).catch(() => undefined));
  }

  #track(chore: Promise<unknown>): void {
    this.#chores.add(chore);
    void chore.then(() => this.#chores.delete(chore));
  }
}

import type { Cluster } from '../cluster/cluster.js';
import type { Proxy } from '../proxy/proxy.js';
import type { Door } from './door.js';
import type { Doors } from './doors.js';
import { Lease } from './lease.js';
import { USAGE, type Calls, type Isolation, type Outcome, type Request } from './protocol.js';
import type { Desk } from './server.js';
import type { Stock } from './stock.js';

interface Parts {
  cluster: Cluster;
  stocks: Record<Isolation, Stock>;
  proxy: Proxy;
  doors: Doors;
  /** The databases that hold a failed test's data. */
  kept: string[];
  usage: Int32Array;
}

/** Answers one test process, and takes its databases back when it is gone. */
export class PostgresDesk implements Desk {
  readonly #parts: Parts;
  readonly #leases = new Map<number, Lease>();
  readonly #doors = new Set<Door>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async answer({ name, input }: Request): Promise<unknown> {
    switch (name) {
      case 'lease':
        return this.#lease(input);
      case 'release':
        return this.#counted(await this.#release(input));
      case 'setTime':
        return ('door' in input ? this.#door(input) : this.#held(input.lease)).setTime(input.ms);
      case 'startFile':
        this.#parts.usage[USAGE.files] = 1;
        this.#doors.add(this.#door(input));
        return this.#parts.doors.startFile(input);
      case 'startTest':
        return this.#door(input).startTest();
      case 'endTest':
        return this.#door(input).endTest(input.test, input.hasFailed);
      case 'endFile':
        return this.#counted(await this.#endFile(input));
      default:
        throw new Error(`Postgres has no call ${name}.`);
    }
  }

  leave(): void {
    for (const lease of this.#leases.values())
      void lease.end('a test whose process has ended', false);
    for (const door of this.#doors) void door.end();
  }

  async #lease({ lease: id, isolation, need }: Calls['lease'][0]): Promise<string | null> {
    const lease = new Lease(this.#parts.stocks[isolation]);
    this.#parts.usage[USAGE.databases] = 1;
    this.#leases.set(id, lease);
    const url = await lease.begin(this.#parts.proxy, need);
    if (url === null) this.#leases.delete(id);
    return url;
  }

  #release({ lease: id, test, hasFailed, keep }: Calls['release'][0]): Promise<Outcome> {
    const lease = this.#held(id);
    this.#leases.delete(id);
    return lease.end(test, hasFailed, keep ? this.#parts.cluster : undefined);
  }

  async #endFile(input: Calls['endFile'][0]): Promise<Outcome> {
    const door = this.#door(input);
    const outcome = await door.endFile().finally(() => {
      if (input.isLast && !input.keep) void door.retire();
    });
    return input.keep ? { ...outcome, kept: await door.end(true) } : outcome;
  }

  #held(id: number): Lease {
    const lease = this.#leases.get(id);
    if (lease === undefined) throw new Error('This database has already been given back.');
    return lease;
  }

  #door({ door: secret }: { door: string }): Door {
    const door = this.#parts.doors.get(secret);
    if (door === undefined) throw new Error("The application's database belongs to another run.");
    return door;
  }

  #counted(outcome: Outcome): Outcome {
    if (outcome.kept !== undefined) this.#parts.kept.push(outcome.kept);
    return outcome;
  }
}

import { randomUUID } from 'node:crypto';
import { sleep } from '@kit/core';
import type { Claims } from './claims.js';

export interface Keyspace {
  url: string;
  /** Locks the test's clients out, and empties its database. */
  giveBack(): Promise<void>;
}

const MOST_DATABASES = 64;
/** What would reach past the test's own database. */
const DENIED = ['-flushall', '-swapdb', '-move', '-select'];

/** Lends a server's empty logical databases to tests, in the order that they ask. */
export class Keyspaces {
  readonly prefix = `kit-${randomUUID()}-`;
  readonly #claims: Claims;
  readonly #url: string;
  readonly #onChange: (held: number[]) => void;
  readonly #held = new Set<number>();
  #candidates: number[] | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #users = 0;

  constructor(claims: Claims, url: string, onChange: (held: number[]) => void) {
    this.#claims = claims;
    this.#url = url;
    this.#onChange = onChange;
  }

  /** Waits for a keyspace; undefined if it is no longer wanted by then. */
  take(isWanted: () => boolean): Promise<Keyspace | undefined> {
    const taking = this.#queue.then(async () => {
      while (isWanted()) {
        const database = await this.#claimEmpty();
        if (database !== undefined) return this.#lend(database);
        await sleep(5 + Math.random() * 20);
      }
      return undefined;
    });
    this.#queue = taking.catch(() => undefined);
    return taking;
  }

  /** Database 0 and the URL's own are where an application would write, so they are never lent. */
  async #findCandidates(): Promise<number[]> {
    const own = Number(new URL(this.#url).pathname.slice(1));
    const numbers = Array.from({ length: MOST_DATABASES - 1 }, (_, index) => index + 1);
    const exist = await Promise.all(
      numbers.map((number) => this.#claims.client.select(number).catch(() => undefined)),
    );
    return numbers.filter((number, index) => exist[index] !== undefined && number !== own);
  }

  async #claimEmpty(): Promise<number | undefined> {
    const candidates = (this.#candidates ??= await this.#findCandidates());
    let foreign = 0;
    for (const database of candidates) {
      if (this.#held.has(database) || !(await this.#claims.claim(database))) continue;
      if ((await this.#claims.inDatabase(database, 'dbsize')) === 0) return database;
      await this.#claims.giveUp(database);
      foreign++;
    }
    if (foreign < candidates.length) return undefined;
    throw new Error(
      'The Redis at KIT_REDIS_URL has no empty database beside its own, and Kit never flushes keys ' +
        'that are not its own. Empty one, or unset KIT_REDIS_URL.',
    );
  }

  async #lend(database: number): Promise<Keyspace> {
    const { client } = this.#claims;
    this.#onChange([...this.#held.add(database)]);
    const url = new URL(this.#url);
    url.pathname = `/${database}`;
    const [username, password] = [`${this.prefix}${this.#users++}`, randomUUID()];
    // A hosted Redis may forbid ACL. Its tests then share the login of KIT_REDIS_URL.
    const hasUser = await client
      .acl(
        'SETUSER',
        username,
        'on',
        `>${password}`,
        '~*',
        '&*',
        '+@all',
        ...DENIED,
        `+select|${database}`,
      )
      .catch(() => undefined);
    if (hasUser) Object.assign(url, { username, password });
    return {
      url: url.href,
      giveBack: async () => {
        // Its connections stay open: closing an idle one makes some clients throw where no test can catch it.
        if (hasUser) await client.acl('SETUSER', username, '-@all');
        await this.#claims.inDatabase(database, 'flushdb');
        this.#onChange([...this.#held].filter((each) => each !== database));
        await this.#claims.giveUp(database);
        this.#held.delete(database);
      },
    };
  }
}

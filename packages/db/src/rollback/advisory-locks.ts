import type { Backend } from '../wire/backend.js';
import { contendedLock } from './refusal.js';

interface Lock {
  /** The arguments that the lock functions take for it. */
  key: string;
  suffix: '' | '_shared';
}

const HELD = `
  select case objsubid when 1 then ((classid::int8 << 32) | objid::int8)::text
                       else classid::int4 || ',' || objid::int4 end,
         case mode when 'ShareLock' then '_shared' else '' end
  from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()`;

/**
 * Keeps each connection's session-level advisory locks apart. A backend never blocks itself, so it
 * holds one connection's locks at a time. The others' are released, counted and remembered; if one
 * of those turns up again, two connections wanted it.
 */
export class AdvisoryLocks {
  readonly #backend: Backend;
  /** A lock stands here once for each time that it was taken. */
  readonly #parked = new Map<object, Lock[]>();
  #owner: object | 'nobody' | undefined;

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  /** Makes the backend hold the locks of `connection`, and no others. */
  async switchTo(connection: object): Promise<void> {
    if (this.#owner === connection) return;
    const previous = this.#owner;
    if (previous !== undefined) {
      const released = await this.#release(await this.#held());
      if (this.#owner !== 'nobody' && previous !== 'nobody') this.#parked.set(previous, released);
    }
    const own = this.#parked.get(connection) ?? [];
    this.#parked.delete(connection);
    this.#owner = connection;
    if (own.length > 0)
      await this.#backend.run(
        own.map(({ key, suffix }) => `select pg_advisory_lock${suffix}(${key})`),
      );
  }

  /** Refuses if the backend now holds a lock that conflicts with another connection's. */
  async check(): Promise<void> {
    const parked = [...this.#parked.values()].flat();
    if (parked.length === 0) return;
    const contended = (await this.#held()).filter(({ key, suffix }) =>
      parked.some((other) => other.key === key && (suffix === '' || other.suffix === '')),
    );
    if (contended.length === 0) return;
    await this.#release(contended);
    throw contendedLock();
  }

  /** Gives up the locks of a connection. The backend lets go of them before its next use of one. */
  forget(connection: object): void {
    this.#parked.delete(connection);
    if (this.#owner === connection) this.#owner = 'nobody';
  }

  /** All locks, by connection, for `restore`. */
  async save(): Promise<ReadonlyMap<object, Lock[]>> {
    if (this.#owner !== undefined) await this.switchTo(this);
    return new Map(this.#parked);
  }

  restore(saved: ReadonlyMap<object, Lock[]>, isPresent: (connection: object) => boolean): void {
    this.#parked.clear();
    for (const [connection, locks] of saved)
      if (isPresent(connection)) this.#parked.set(connection, locks);
    this.#owner &&= 'nobody';
  }

  async #held(): Promise<Lock[]> {
    return (await this.#backend.rows(HELD)).map(([key, suffix]) => ({ key, suffix }) as Lock);
  }

  /** Postgres does not show how often a lock was taken, so it is released until it refuses. */
  async #release(locks: readonly Lock[]): Promise<Lock[]> {
    const released: Lock[] = [];
    for (const lock of locks) {
      const unlock = `select pg_advisory_unlock${lock.suffix}(${lock.key})`;
      while ((await this.#backend.rows(unlock))[0]?.[0] === 't') released.push(lock);
    }
    return released;
  }
}

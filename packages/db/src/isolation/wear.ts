import type { Backend } from '../wire/backend.js';

const CHECK_EVERY = 16;
const MUCH = 2 ** 20;
const SOME = 2 ** 16;
const MANY_TESTS = 500;

/** The bytes of each table, by its oid. */
export type Sizes = ReadonlyMap<string, number>;

export async function readSizes(backend: Backend): Promise<Sizes> {
  const rows = await backend.rows(
    "select oid, pg_relation_size(oid) from pg_class where relkind = 'r'",
  );
  return new Map(rows.map(([oid, size]) => [String(oid), Number(size)]));
}

/**
 * Undone rows stay in a table's file and slow its scans. This tells when a fresh copy is due.
 * VACUUM would clear them too, but would teach the planner that the tables are empty.
 */
export class Wear {
  readonly #sizes: Sizes;
  readonly #written = new Set<string>();
  #tests = 0;

  constructor(sizes: Sizes) {
    this.#sizes = sizes;
  }

  /** Counts one test, which wrote to `oids`. */
  async isWornAfter(backend: Backend, oids: Iterable<string>): Promise<boolean> {
    for (const oid of oids) if (this.#sizes.has(oid)) this.#written.add(oid);
    if (++this.#tests % CHECK_EVERY !== 0 || this.#written.size === 0) return false;
    const rows = await backend.rows(
      `select oid, pg_relation_size(oid) from unnest('{${[...this.#written].join()}}'::oid[]) oid`,
    );
    this.#written.clear();
    return rows.some(([oid, size]) => {
      const growth = Number(size) - 1.25 * (this.#sizes.get(String(oid)) ?? 0);
      return growth > (this.#tests > MANY_TESTS ? SOME : MUCH);
    });
  }
}

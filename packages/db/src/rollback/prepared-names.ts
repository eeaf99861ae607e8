import pg from 'pg';
import type { Edit } from '../sql/edits.js';
import type { Statement } from '../sql/statement.js';

/**
 * Gives one connection's prepared statements names that no other connection has on the backend.
 * The first to use a name keeps it, so most are never changed.
 */
export class PreparedNames {
  readonly #taken: Set<string>;
  readonly #own = new Map<string, string>();

  constructor(taken: Set<string>) {
    this.#taken = taken;
  }

  all(): Iterable<string> {
    return this.#own.values();
  }

  onBackend(name: string): string {
    if (name === '') return name;
    let alias = this.#own.get(name);
    if (alias === undefined) {
      // Postgres tells names apart by their first 63 bytes only.
      const isFree = !this.#taken.has(name) && Buffer.byteLength(name) < 64;
      alias = isFree ? name : `kit_alias_${this.#taken.size}_`;
      this.#own.set(name, alias);
      this.#taken.add(alias);
    }
    return alias;
  }

  /** What puts in the backend's name for what `statement` prepares, executes or deallocates. */
  editsOf({ prepared }: Statement): Edit[] {
    const alias = prepared && this.onBackend(prepared.name);
    if (prepared === undefined || alias === undefined || alias === prepared.name) return [];
    return [{ start: prepared.start, end: prepared.end, text: pg.escapeIdentifier(alias) }];
  }

  /** A server's message, with the client's names in place of the backend's. */
  restore(text: string): string {
    return text.replace(
      /kit_alias_\d+_/g,
      (alias) => [...this.#own].find(([, own]) => own === alias)?.[0] ?? alias,
    );
  }
}

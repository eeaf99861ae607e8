import { DatabaseError } from '../errors.js';
import type { Key } from '../values/compare.js';
import type { Row } from '../values/copy.js';
import { committed, Overlay } from './layer.js';
import type { ForeignKey, Table } from './table.js';

/** A row that has come to refer to another, or a row whose key is gone. */
export interface ReferenceCheck {
  foreignKey: ForeignKey;
  side: 'child' | 'parent';
  row: Row;
}

export const writersOf = (table: Table): ReadonlySet<Transaction> =>
  table.writers as Set<Transaction>;

/** An open transaction. A nested one lies over its parent, as a savepoint does. */
export class Transaction extends Overlay {
  /** Shared by the whole nest: a table that an inner transaction brings stays in until the end. */
  readonly tables: Set<Table>;
  readonly ended: Promise<void>;
  /** `orphaned` is a nested transaction that was still open when its parent ended. */
  state: 'open' | 'ended' | 'orphaned' = 'open';
  /** Set once a statement has failed. Postgres then takes nothing more from this transaction. */
  failure: DatabaseError | undefined;
  /** What deferred foreign keys leave for the commit. */
  readonly deferred: ReferenceCheck[] = [];
  readonly #children = new Set<Transaction>();
  /** One entry for each of its statements that is waiting. */
  readonly #waitsFor: Transaction[] = [];
  #signalEnd!: () => void;

  constructor(
    readonly parent: Transaction | undefined,
    tables: readonly Table[],
  ) {
    super(parent ?? committed);
    this.tables = parent?.tables ?? new Set();
    for (const table of tables) this.tables.add(table);
    if (parent !== undefined) parent.#children.add(this);
    this.ended = new Promise((resolve) => (this.#signalEnd = resolve));
  }

  override put(table: Table, key: Key, row: Row | undefined): void {
    table.writers.add(this);
    super.put(table, key, row);
  }

  isWithin(other: Transaction): boolean {
    return this === other || this.parent?.isWithin(other) === true;
  }

  checkUsable(): void {
    if (this.state !== 'open') {
      throw new DatabaseError(
        '25P01',
        'The transaction ended while this work was still running. Await the work inside it.',
      );
    }
    this.parent?.checkUsable();
    if (this.failure === undefined) return;
    const error = new DatabaseError(
      '25P02',
      `current transaction is aborted, by: ${this.failure.message}\n` +
        'To go on after an error, put the statement that may fail in a nested transaction().',
    );
    throw Object.assign(error, { cause: this.failure });
  }

  /** Drops whatever was not merged, and wakes those who wait for it. */
  end(state: 'ended' | 'orphaned' = 'ended'): void {
    if (this.state !== 'open') return;
    this.state = state;
    for (const child of this.#children) child.end('orphaned');
    if (this.parent !== undefined) this.parent.#children.delete(this);
    for (const table of this.changes.keys()) table.writers.delete(this);
    this.changes.clear();
    this.#signalEnd();
  }

  /** Waits for `holder` to end, unless that in turn needs this transaction to end. */
  async waitFor(holder: Transaction): Promise<void> {
    if (holder.#needs(this, new Set())) {
      throw new DatabaseError(
        '40P01',
        'deadlock detected: this write waits for a transaction that waits for this one. ' +
          'Write rows in one order everywhere, and give transaction() every repository that it writes to.',
      );
    }
    this.#waitsFor.push(holder);
    await holder.ended;
    this.#waitsFor.splice(this.#waitsFor.indexOf(holder), 1);
  }

  #needs(waiter: Transaction, seen: Set<Transaction>): boolean {
    if (this.state !== 'open' || seen.has(this)) return false;
    seen.add(this);
    return (
      this === waiter ||
      [...this.#children, ...this.#waitsFor].some((next) => next.#needs(waiter, seen))
    );
  }
}

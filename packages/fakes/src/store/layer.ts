import type { Key } from '../values/compare.js';
import type { Row } from '../values/copy.js';
import type { Index, RowSet } from './row-set.js';
import type { Table } from './table.js';

/** A way of seeing the tables, and a place for writes to go. */
export interface Layer {
  get(table: Table, key: Key): Row | undefined;
  lookUp(table: Table, index: Index, key: Key): Row[];
  scan(table: Table): Row[];
  /** Null deletes the row. */
  put(table: Table, key: Key, row: Row | null): void;
}

/** What every caller sees. */
export const committed: Layer = {
  get: (table, key) => table.committed.rows.get(key) ?? undefined,
  lookUp: (table, index, key) => table.committed.lookUp(index, key),
  scan: (table) => [...table.committed.rows.values()] as Row[],
  put(table, key, row) {
    if (row === null) table.committed.remove(key);
    else table.committed.put(key, row);
  },
};

/**
 * Writes that lie over another layer until they are merged into it. Making one copies nothing, and
 * dropping one undoes exactly its own writes. Statements and transactions are both made of this.
 */
export class Overlay implements Layer {
  readonly changes = new Map<Table, RowSet>();

  constructor(private readonly beneath: Layer) {}

  get(table: Table, key: Key): Row | undefined {
    const own = this.changes.get(table)?.rows.get(key);
    return own === undefined ? this.beneath.get(table, key) : (own ?? undefined);
  }

  lookUp(table: Table, index: Index, key: Key): Row[] {
    const below = this.beneath.lookUp(table, index, key);
    const own = this.changes.get(table);
    return own === undefined ? below : uncovered(table, below, own).concat(own.lookUp(index, key));
  }

  scan(table: Table): Row[] {
    const below = this.beneath.scan(table);
    const own = this.changes.get(table);
    if (own === undefined) return below;
    return uncovered(table, below, own).concat(
      [...own.rows.values()].filter((row) => row !== null),
    );
  }

  put(table: Table, key: Key, row: Row | null): void {
    let own = this.changes.get(table);
    if (own === undefined) this.changes.set(table, (own = table.emptySet()));
    own.put(key, row);
  }

  merge(): void {
    for (const [table, { rows }] of this.changes) {
      for (const [key, row] of rows) this.beneath.put(table, key, row);
    }
  }
}

function uncovered(table: Table, below: Row[], own: RowSet): Row[] {
  return below.filter((row) => !own.rows.has(table.keyOf(row)));
}

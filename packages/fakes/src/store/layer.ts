import type { Key } from '../values/compare.js';
import type { Row } from '../values/copy.js';
import type { Index } from './indexes.js';
import { Changes } from './row-set.js';
import type { Table } from './table.js';

/** A way of seeing the tables, and a place for writes to go. */
export interface Layer {
  get(table: Table, key: Key): Row | undefined;
  lookUp(table: Table, index: Index, key: Key): Row[];
  scan(table: Table): Row[];
  /** With no row, deletes the one that has this key. */
  put(table: Table, key: Key, row: Row | undefined): void;
}

/** What every caller sees. */
export const committed: Layer = {
  get: (table, key) => table.committed.get(key),
  lookUp: (table, index, key) => table.committed.lookUp(index, key),
  scan: (table) => [...table.committed.rows],
  put: (table, key, row) => table.committed.put(key, row),
};

/**
 * Writes that lie over another layer until they are merged into it. Making one copies nothing, and
 * dropping one undoes exactly its own writes. Statements and transactions are both made of this.
 */
export class Overlay implements Layer {
  readonly changes = new Map<Table, Changes>();

  constructor(private readonly beneath: Layer) {}

  get(table: Table, key: Key): Row | undefined {
    const own = this.changes.get(table);
    return own?.covers(key) ? own.get(key) : this.beneath.get(table, key);
  }

  lookUp(table: Table, index: Index, key: Key): Row[] {
    const below = this.beneath.lookUp(table, index, key);
    const own = this.changes.get(table);
    return own === undefined ? below : uncovered(table, below, own).concat(own.lookUp(index, key));
  }

  scan(table: Table): Row[] {
    const below = this.beneath.scan(table);
    const own = this.changes.get(table);
    return own === undefined ? below : [...uncovered(table, below, own), ...own.rows];
  }

  put(table: Table, key: Key, row: Row | undefined): void {
    let own = this.changes.get(table);
    if (own === undefined)
      this.changes.set(table, (own = new Changes(table.primary, table.indexes)));
    own.put(key, row);
  }

  merge(): void {
    for (const [table, { rows, deleted }] of this.changes) {
      for (const key of deleted) this.beneath.put(table, key, undefined);
      for (const row of rows) this.beneath.put(table, table.keyOf(row), row);
    }
  }
}

function uncovered(table: Table, below: Row[], own: Changes): Row[] {
  return below.filter((row) => !own.covers(table.keyOf(row)));
}

import { keyIn, type Key } from '../values/compare.js';
import type { Row } from '../values/copy.js';

export interface Index {
  readonly columns: readonly string[];
}

/** Most keys have one row, and a Set for each would triple the memory. */
type Bucket = Row | Set<Row>;

/** Rows by primary key, with their other indexes. It enforces nothing. */
export class RowSet {
  /** In the order of their last write. Null marks a row that was deleted from a set beneath. */
  readonly rows = new Map<Key, Row | null>();
  readonly #buckets = new Map<Index, Map<Key, Bucket>>();

  constructor(indexes: readonly Index[]) {
    for (const index of indexes) this.#buckets.set(index, new Map());
  }

  /** An index that this set was not made with is taken for the primary key. */
  lookUp(index: Index, key: Key): Row[] {
    const bucket = (this.#buckets.get(index) ?? this.rows).get(key);
    return bucket instanceof Set ? [...bucket] : bucket ? [bucket] : [];
  }

  put(primaryKey: Key, row: Row | null): void {
    this.remove(primaryKey);
    this.rows.set(primaryKey, row);
    if (row === null) return;
    for (const [{ columns }, buckets] of this.#buckets) {
      const key = keyIn(row, columns);
      if (key === undefined) continue;
      const bucket = buckets.get(key);
      if (bucket instanceof Set) bucket.add(row);
      else buckets.set(key, bucket === undefined ? row : new Set([bucket, row]));
    }
  }

  remove(primaryKey: Key): void {
    const row = this.rows.get(primaryKey);
    this.rows.delete(primaryKey);
    if (!row) return;
    for (const [{ columns }, buckets] of this.#buckets) {
      const key = keyIn(row, columns);
      if (key === undefined) continue;
      const bucket = buckets.get(key);
      if (bucket instanceof Set && bucket.size > 1) bucket.delete(row);
      else buckets.delete(key);
    }
  }
}

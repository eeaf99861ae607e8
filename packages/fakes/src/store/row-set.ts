import type { Key } from '../values/compare.js';
import type { Row } from '../values/copy.js';
import type { Index } from './indexes.js';
import { KeyMap } from './key-map.js';

/** Most keys have one row, and a Set for each would triple the memory. */
type Buckets = KeyMap<Row | Set<Row>>;

/** Moves an entry from one row to another. Either may be missing. */
function reindex(buckets: Buckets, index: Index, old?: Row, row?: Row): void {
  const from = old && index.keyOf(old);
  const to = row && index.keyOf(row);
  if (from !== undefined) {
    const bucket = buckets.get(from);
    if (bucket instanceof Set && bucket.size > 1) bucket.delete(old!);
    // A large Map gets slower each time that one key is deleted and set again.
    else if (from === to) return buckets.set(to, row!);
    else buckets.delete(from);
  }
  if (to === undefined) return;
  const bucket = buckets.get(to);
  if (bucket instanceof Set) bucket.add(row!);
  else buckets.set(to, bucket === undefined ? row! : new Set([bucket, row!]));
}

/** Rows with their indexes. It enforces nothing. */
export class RowSet {
  /** In the order of their last write. */
  readonly rows = new Set<Row>();
  readonly #byKey = new KeyMap<Row>();
  readonly #indexes = new Map<Index, Buckets>();

  constructor(primary: Index, indexes: readonly Index[]) {
    for (const index of indexes) {
      this.#indexes.set(index, index === primary ? this.#byKey : new KeyMap());
    }
  }

  get(key: Key): Row | undefined {
    return this.#byKey.get(key);
  }

  lookUp(index: Index, key: Key): Row[] {
    const bucket = this.#indexes.get(index)!.get(key);
    return bucket instanceof Set ? [...bucket] : bucket ? [bucket] : [];
  }

  /** With no row, removes the one that has this key. */
  put(key: Key, row: Row | undefined): void {
    const old = this.get(key);
    if (old !== undefined) this.rows.delete(old);
    if (row !== undefined) this.rows.add(row);
    for (const [index, buckets] of this.#indexes) reindex(buckets, index, old, row);
  }
}

/** The rows that an overlay has written, and the keys that it has deleted. */
export class Changes extends RowSet {
  readonly deleted = new Set<Key>();

  /** Whether it has the last word on this key. */
  covers(key: Key): boolean {
    return this.deleted.has(key) || this.get(key) !== undefined;
  }

  override put(key: Key, row: Row | undefined): void {
    super.put(key, row);
    if (row === undefined) this.deleted.add(key);
    else this.deleted.delete(key);
  }
}

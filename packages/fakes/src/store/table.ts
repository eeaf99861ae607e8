import { print } from '@kit/core/value';
import { DatabaseError } from '../errors.js';
import type { Reference, Schema } from '../schema/schema.js';
import { keyIn, keyOf, type Key } from '../values/compare.js';
import type { Row } from '../values/copy.js';
import { Columns } from './columns.js';
import { Index, UniqueKey } from './indexes.js';
import { RowSet } from './row-set.js';

export interface ForeignKey {
  readonly declared: Reference;
  readonly child: Table;
  /** Finds the children by their referring columns. */
  readonly index: Index;
  readonly parent: Table;
  /** The parent's columns, one for each of the child's. */
  readonly toColumns: readonly string[];
  /** The parent's unique key on those. */
  readonly target: UniqueKey;
  /** The child's columns, in the order of `target`. */
  readonly lookup: readonly string[];
}

export const sameColumns = (a: readonly string[], b: readonly string[]): boolean =>
  a.toSorted().join('\0') === b.toSorted().join('\0');

/** A table's constraints and its committed rows. A stored row is never changed, only replaced. */
export class Table {
  readonly columns: Columns;
  readonly primary: UniqueKey;
  /** The primary key comes first. */
  readonly uniqueKeys: readonly UniqueKey[];
  /** The references that do not know their parent yet. */
  unlinked: readonly { declared: Reference; index: Index }[];
  readonly foreignKeys: ForeignKey[] = [];
  readonly indexes: readonly Index[];
  /** The foreign keys that point here, oldest first. */
  readonly referrers: ForeignKey[] = [];
  /** The open transactions that have written here. */
  readonly writers = new Set<object>();
  committed: RowSet;

  constructor(readonly schema: Schema) {
    const { name, key, unique, references } = schema;
    this.columns = new Columns(schema);
    this.primary = new UniqueKey({ columns: key, constraint: `${name}_pkey`, isNamed: false });
    this.uniqueKeys = [this.primary, ...unique.map((each) => new UniqueKey(each))];
    this.unlinked = references.map((declared) => ({
      declared,
      index: new Index(declared.columns),
    }));
    this.indexes = [...this.uniqueKeys, ...this.unlinked.map(({ index }) => index)];
    this.committed = this.index([]);
  }

  /** A set of these rows, with this table's indexes. */
  index(rows: Iterable<Row>): RowSet {
    const set = new RowSet(this.primary, this.indexes);
    for (const row of rows) set.put(this.keyOf(row), row);
    return set;
  }

  keyOf(row: Row): Key {
    return keyIn(row, this.primary.columns)!;
  }

  /** The key that a caller's `id` stands for. Undefined for null, which no row has. */
  keyFor(id: unknown): Key | undefined {
    const { columns } = this.primary;
    if (columns.length === 1) {
      const value = this.columns.operand(columns[0]!, id);
      return value === null ? undefined : keyOf(value);
    }
    if (typeof id !== 'object' || id === null) {
      throw new TypeError(
        `The key of "${this.schema.name}" is { ${columns.join(', ')} }, but got ${print(id)}.`,
      );
    }
    const parts = columns.map((column) => [
      column,
      this.columns.operand(column, (id as Row)[column]),
    ]);
    return keyIn(Object.fromEntries(parts) as Row, columns);
  }

  /** The unique key on just these columns that has every row. */
  plainKeyOn(columns: readonly string[]): UniqueKey | undefined {
    return this.uniqueKeys.find((each) => each.isPlain && sameColumns(each.columns, columns));
  }

  /** `on` is a unique key's columns, or `{ name }`. */
  uniqueKeyOn(on: unknown): UniqueKey {
    const { name } = Object(on) as { name?: unknown };
    const found =
      name === undefined
        ? this.plainKeyOn([on].flat() as string[])
        : this.uniqueKeys.find(({ declared }) => declared.constraint === name);
    if (found !== undefined) return found;
    throw new DatabaseError(
      '42P10',
      `"${this.schema.name}" has no unique key on ${print(on)}. Add it to "unique". For a partial or computed key, write on: { name }.`,
    );
  }
}

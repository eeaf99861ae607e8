import { DatabaseError, show } from '../errors.js';
import { keyIn, keyOf, typeOf, type Key, type ValueType } from '../values/compare.js';
import { accept, type Row } from '../values/copy.js';
import { RowSet, type Index } from './row-set.js';
import type { Schema } from './schema.js';
import type { Transaction } from './transaction.js';

export interface UniqueKey extends Index {
  readonly constraint: string;
}

export interface ForeignKey extends Index {
  readonly column: string;
  readonly child: Table;
  readonly parent: Table;
  readonly cascades: boolean;
}

/** A table's constraints and its committed rows. A stored row is never changed, only replaced. */
export class Table {
  readonly primary: UniqueKey;
  /** The primary key comes first. */
  readonly uniqueKeys: readonly UniqueKey[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly indexes: readonly Index[];
  /** The foreign keys that point here, oldest first. */
  readonly referrers: ForeignKey[] = [];
  /** The open transactions that have written here. */
  readonly writers = new Set<Transaction>();
  committed: RowSet;
  /** How many ids were drawn. As with a sequence, no failure or rollback gives one back. */
  drawn = 0;
  /** Nothing declares the columns' types, so they are learnt from what is stored. */
  readonly #types = new Map<string, Set<ValueType>>();

  constructor(readonly schema: Schema) {
    const { name, key, unique, references } = schema;
    this.primary = { columns: key, constraint: `${name}_pkey` };
    this.uniqueKeys = [
      this.primary,
      ...unique.map((columns) => ({ columns, constraint: `${name}_${columns.join('_')}_key` })),
    ];
    this.foreignKeys = references.map(({ column, parent, cascades }) => ({
      column,
      columns: [column],
      child: this,
      parent: parent === 'self' ? this : parent,
      cascades,
    }));
    for (const foreignKey of this.foreignKeys) foreignKey.parent.referrers.push(foreignKey);
    this.indexes = [...this.uniqueKeys, ...this.foreignKeys];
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
      const value = this.operand(columns[0]!, id);
      return value === null ? undefined : keyOf(value);
    }
    if (typeof id !== 'object' || id === null) {
      throw new TypeError(
        `The key of "${this.schema.name}" is { ${columns.join(', ')} }, but got ${show(id)}.`,
      );
    }
    const parts = columns.map((column) => [column, this.operand(column, (id as Row)[column])]);
    return keyIn(Object.fromEntries(parts) as Row, columns);
  }

  uniqueKeyOn(on: unknown): UniqueKey {
    const wanted = [on].flat().sort().join('\0');
    const found = this.uniqueKeys.find(({ columns }) => columns.toSorted().join('\0') === wanted);
    if (found !== undefined) return found;
    throw new DatabaseError(
      '42P10',
      `"${this.schema.name}" has no unique key on ${show(on)}. Add it to "unique".`,
    );
  }

  /** A value to compare a column with. */
  operand(column: string, given: unknown): unknown {
    if (given === undefined) {
      throw new TypeError(
        `"${column}" cannot be compared with undefined. Leave the condition out, or write null to find nulls.`,
      );
    }
    const value = accept(given, column);
    this.checkType(column, value);
    return value;
  }

  checkType(column: string, value: unknown): void {
    const known = this.#types.get(column);
    if (value === null || known === undefined || known.has(typeOf(value))) return;
    throw new TypeError(
      `"${column}" holds ${[...known].join(' and ')} values, so it cannot be compared with ${show(value)}. Convert it first.`,
    );
  }

  learnTypes(row: Row): void {
    for (const column in row) {
      if (row[column] === null) continue;
      const known = this.#types.get(column);
      if (known === undefined) this.#types.set(column, new Set([typeOf(row[column])]));
      else known.add(typeOf(row[column]));
    }
  }

  /** Fills in what an insert left out. */
  complete(given: Row): Row {
    const { key, generateId, defaults } = this.schema;
    const lacks = (column: string): boolean => !Object.hasOwn(given, column);
    const [idColumn] = key as [string];
    const before: [string, unknown][] = [];
    if (generateId && lacks(idColumn))
      before.push([idColumn, accept(generateId(++this.drawn), idColumn)]);
    const after = defaults
      .filter(([column]) => lacks(column))
      .map(([column, make]) => [column, make()]);
    // Spreading would give each row a hidden class of its own, and each lookup its cache misses.
    return Object.fromEntries([...before, ...Object.entries(given), ...after]) as Row;
  }
}

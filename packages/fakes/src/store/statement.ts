import { ForeignKeyViolation, NotNullViolation, UniqueViolation } from '../errors.js';
import { keyIn, type Key } from '../values/compare.js';
import { cell, type Row } from '../values/copy.js';
import { committed, Overlay } from './layer.js';
import type { Changes, Index } from './row-set.js';
import type { ForeignKey, Table, UniqueKey } from './table.js';
import type { Transaction } from './transaction.js';

/** The outcome depends on another transaction. The statement is run again once that has ended. */
export class Blocked extends Error {
  constructor(readonly holder: Transaction) {
    super();
  }
}

function differ({ columns }: Index, a: Row, b: Row): boolean {
  return columns.some((column) => !Object.is(keyIn(a, [column]), keyIn(b, [column])));
}

/**
 * One attempt at one write, with every constraint checked in Postgres's order: not-null and unique
 * keys row by row, foreign keys at the end. Nothing shows until `finish`.
 */
export class Statement extends Overlay {
  /** Checks and cascades for the end of the statement. A cascade adds to them. */
  readonly #triggers: (() => void)[] = [];

  constructor(private readonly transaction: Transaction | undefined) {
    super(transaction ?? committed);
  }

  /** The row with this key, once no other transaction has changed it. */
  lock(table: Table, key: Key | undefined): Row | undefined {
    const row = key === undefined ? undefined : this.get(table, key);
    if (row !== undefined) this.#yieldTo(table, (theirs) => theirs.covers(key!));
    return row;
  }

  /** The row that `row` would collide with. */
  rival(table: Table, unique: UniqueKey, row: Row): Row | undefined {
    // Otherwise '1' would get past the 1 that Postgres would take it for.
    for (const column of unique.columns) table.checkType(column, cell(row, column));
    const key = keyIn(row, unique.columns);
    return key === undefined ? undefined : this.#settled(table, unique, key)[0];
  }

  checkNotNull(table: Table, row: Row): void {
    const column = table.schema.notNull.find((name) => cell(row, name) === null);
    if (column !== undefined) throw new NotNullViolation(table.schema.name, column);
  }

  /** Inserts `row` or, given the locked row `old`, puts it in that one's place. */
  write(table: Table, row: Row, old?: Row): Row {
    this.checkNotNull(table, row);
    const changes = (index: Index): boolean => old === undefined || differ(index, old, row);
    if (old !== undefined) {
      if (table.uniqueKeys.some(changes)) this.#yieldToNewChildren(table, old);
      this.put(table, table.keyOf(old), undefined);
    }
    for (const unique of table.uniqueKeys.filter(changes)) {
      if (this.rival(table, unique, row) === undefined) continue;
      const values = unique.columns.map((column) => row[column]);
      throw new UniqueViolation(table.schema.name, unique.constraint, [...unique.columns], values);
    }
    this.put(table, table.keyOf(row), row);
    if (old !== undefined && changes(table.primary)) this.#keyIsGone(table, old, false);
    for (const foreignKey of table.foreignKeys.filter(changes)) {
      this.#triggers.push(() => this.#checkParent(foreignKey, row));
    }
    return row;
  }

  delete(table: Table, row: Row): void {
    this.put(table, table.keyOf(row), undefined);
    this.#keyIsGone(table, row, true);
  }

  finish(): void {
    for (const trigger of this.#triggers) trigger();
    for (const [table, { rows }] of this.changes) {
      for (const row of rows) table.learnTypes(row);
    }
    this.merge();
  }

  #keyIsGone(table: Table, row: Row, wasDeleted: boolean): void {
    for (const foreignKey of table.referrers) {
      const { child, column, cascades } = foreignKey;
      this.#triggers.push(() => {
        const children = this.#settled(child, foreignKey, table.keyOf(row));
        if (wasDeleted && cascades) for (const each of children) this.delete(child, each);
        else if (children.length > 0) {
          const problem = `still refers to a row of "${table.schema.name}"`;
          throw new ForeignKeyViolation(child.schema.name, column, children[0]![column], problem);
        }
      });
    }
  }

  #checkParent({ child, parent, column, columns }: ForeignKey, row: Row): void {
    const key = keyIn(row, columns);
    if (key === undefined) return;
    const target = this.get(parent, key);
    if (target === undefined) {
      const problem = `is not present in "${parent.schema.name}"`;
      throw new ForeignKeyViolation(child.schema.name, column, row[column], problem);
    }
    this.#yieldTo(parent, (theirs) => {
      const next = theirs.get(key);
      if (next === undefined) return theirs.deleted.has(key);
      return parent.uniqueKeys.some((unique) => differ(unique, target, next));
    });
  }

  /** In Postgres, a new reference to a row and a change to any of its unique keys wait for each other. */
  #yieldToNewChildren(table: Table, row: Row): void {
    for (const foreignKey of table.referrers) {
      const { child } = foreignKey;
      const isNew = (next: Row): boolean => {
        const old = this.get(child, child.keyOf(next));
        return old === undefined || differ(foreignKey, old, next);
      };
      this.#yieldTo(child, (theirs) => theirs.lookUp(foreignKey, table.keyOf(row)).some(isNew));
    }
  }

  /** The rows with this key, once no other transaction could add to them or take from them. */
  #settled(table: Table, index: Index, key: Key): Row[] {
    const rows = this.lookUp(table, index, key);
    this.#yieldTo(
      table,
      (theirs) =>
        theirs.lookUp(index, key).length > 0 || rows.some((row) => theirs.covers(table.keyOf(row))),
    );
    return rows;
  }

  /** There is no table of locks: what a transaction has written is what it holds. */
  #yieldTo(table: Table, conflicts: (theirs: Changes) => boolean): void {
    for (const writer of table.writers) {
      if (this.transaction?.isWithin(writer)) continue;
      if (conflicts(writer.changes.get(table)!)) throw new Blocked(writer);
    }
  }
}

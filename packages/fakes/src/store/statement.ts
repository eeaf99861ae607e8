import {
  CheckViolation,
  ForeignKeyViolation,
  NotNullViolation,
  UniqueViolation,
} from '../errors.js';
import { truthOf } from '../schema/expression.js';
import { keyIn, type Key } from '../values/compare.js';
import { cell, type Row } from '../values/copy.js';
import type { Index, UniqueKey } from './indexes.js';
import { committed, Overlay } from './layer.js';
import type { Changes } from './row-set.js';
import type { ForeignKey, Table } from './table.js';
import { writersOf, type ReferenceCheck, type Transaction } from './transaction.js';

/** The outcome depends on another transaction. The statement is run again once that has ended. */
export class Blocked extends Error {
  constructor(readonly holder: Transaction) {
    super();
  }
}

export function brokenReference({ child, declared }: ForeignKey, row: Row, problem: string): Error {
  const { columns, constraint } = declared;
  const values = columns.map((column) => row[column]);
  return new ForeignKeyViolation(child.schema.name, columns, values, problem, constraint);
}

/** Whether a change touches a key that another row could refer to. */
const movesKey = (table: Table, old: Row, row: Row): boolean =>
  table.uniqueKeys.some((unique) => unique.isPlain && unique.differ(old, row));

/**
 * One attempt at one write, with every constraint checked in Postgres's order: not-null, checks and
 * unique keys row by row, foreign keys at the end. Nothing shows until `finish`.
 */
export class Statement extends Overlay {
  /** Checks and cascades for the end of the statement. A cascade adds to them. */
  readonly #triggers: (() => void)[] = [];
  readonly #deferred: ReferenceCheck[] = [];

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
    for (const column of unique.columns) table.columns.checkType(column, cell(row, column));
    const key = unique.keyOf(row);
    return key === undefined ? undefined : this.#settled(table, unique, key)[0];
  }

  /** The constraints that need no other row. */
  checkRow({ schema }: Table, row: Row): void {
    const column = schema.notNull.find((name) => cell(row, name) === null);
    if (column !== undefined) throw new NotNullViolation(schema.name, column);
    for (const [constraint, holds] of schema.checks) {
      if (truthOf(`The check ${constraint}`, holds, row) === false)
        throw new CheckViolation(schema.name, constraint, row);
    }
  }

  /** Inserts `row` or, given the locked row `old`, puts it in that one's place. */
  write(table: Table, row: Row, old?: Row): Row {
    this.checkRow(table, row);
    const changes = (index: Index): boolean => old === undefined || index.differ(old, row);
    if (old !== undefined) {
      if (table.referrers.length > 0 && movesKey(table, old, row))
        this.#yieldToNewChildren(table, old);
      this.put(table, table.keyOf(old), undefined);
    }
    for (const unique of table.uniqueKeys) {
      if (!changes(unique) || this.rival(table, unique, row) === undefined) continue;
      const { constraint, columns } = unique.declared;
      throw new UniqueViolation(table.schema.name, constraint, [...columns], unique.valuesOf(row));
    }
    this.put(table, table.keyOf(row), row);
    for (const foreignKey of old === undefined ? [] : table.referrers) {
      if (changes(foreignKey.target)) this.#schedule({ foreignKey, side: 'parent', row: old! });
    }
    for (const foreignKey of table.foreignKeys) {
      if (changes(foreignKey.index)) this.#schedule({ foreignKey, side: 'child', row });
    }
    return row;
  }

  delete(table: Table, row: Row): void {
    this.put(table, table.keyOf(row), undefined);
    for (const foreignKey of table.referrers) {
      const { child, declared } = foreignKey;
      if (declared.onDelete === 'restrict') this.#schedule({ foreignKey, side: 'parent', row });
      else {
        const nulls = Object.fromEntries(declared.columns.map((column) => [column, null]));
        this.#triggers.push(() => {
          for (const each of this.#childrenOf(foreignKey, row)) {
            if (declared.onDelete === 'cascade') this.delete(child, each);
            else this.write(child, { ...each, ...nulls }, each);
          }
        });
      }
    }
  }

  check({ foreignKey, side, row }: ReferenceCheck): void {
    if (side === 'child') return this.#checkParent(foreignKey, row);
    const { parent, target } = foreignKey;
    const key = target.keyOf(row);
    // Another row may have taken the key since.
    if (key === undefined || this.lookUp(parent, target, key).length > 0) return;
    const [child] = this.#childrenOf(foreignKey, row);
    if (child !== undefined)
      throw brokenReference(foreignKey, child, `still refers to a row of "${parent.schema.name}"`);
  }

  finish(): void {
    for (const trigger of this.#triggers) trigger();
    for (const check of this.#deferred) {
      if (this.transaction === undefined) this.check(check);
      else this.transaction.deferred.push(check);
    }
    for (const [table, { rows }] of this.changes) {
      for (const row of rows) table.columns.learn(row);
    }
    this.merge();
  }

  #schedule(check: ReferenceCheck): void {
    if (check.foreignKey.declared.isDeferred) this.#deferred.push(check);
    else this.#triggers.push(() => this.check(check));
  }

  #childrenOf({ child, index, toColumns }: ForeignKey, parentRow: Row): Row[] {
    const key = keyIn(parentRow, toColumns);
    return key === undefined ? [] : this.#settled(child, index, key);
  }

  #checkParent(foreignKey: ForeignKey, row: Row): void {
    const { child, index, parent, target, lookup } = foreignKey;
    const key = keyIn(row, lookup);
    // The row may have been deleted or changed since, and then has a check of its own.
    const now = this.get(child, child.keyOf(row));
    const stillRefers = (): boolean => this.lookUp(child, index, index.keyOf(row)!).length > 0;
    if (key === undefined || (now !== row && !stillRefers())) return;
    const [found] = this.lookUp(parent, target, key);
    if (found === undefined)
      throw brokenReference(foreignKey, row, `is not present in "${parent.schema.name}"`);
    const id = parent.keyOf(found);
    this.#yieldTo(parent, (theirs) => {
      const next = theirs.get(id);
      return next === undefined ? theirs.deleted.has(id) : movesKey(parent, found, next);
    });
  }

  /** In Postgres, a new reference to a row and a change to any of its unique keys wait for each other. */
  #yieldToNewChildren(table: Table, row: Row): void {
    for (const { child, index, toColumns, declared } of table.referrers) {
      const key = keyIn(row, toColumns);
      if (key === undefined || declared.isDeferred) continue;
      const isNew = (next: Row): boolean => {
        const old = this.get(child, child.keyOf(next));
        return old === undefined || index.differ(old, next);
      };
      this.#yieldTo(child, (theirs) => theirs.lookUp(index, key).some(isNew));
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
    for (const writer of writersOf(table)) {
      if (this.transaction?.isWithin(writer)) continue;
      if (conflicts(writer.changes.get(table)!)) throw new Blocked(writer);
    }
  }
}

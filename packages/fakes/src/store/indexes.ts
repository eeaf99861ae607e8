import { evaluate, truthOf } from '../schema/expression.js';
import type { Unique } from '../schema/schema.js';
import { keyIn, keyOf, type Key } from '../values/compare.js';
import { accept, cell, type Row } from '../values/copy.js';

/** A way to find rows by some of their values. */
export class Index {
  constructor(readonly columns: readonly string[]) {}

  /** Whether it has every row, under the values of its columns. */
  get isPlain(): boolean {
    return true;
  }

  /** Undefined if the row is not in the index. */
  keyOf(row: Row): Key | undefined {
    return keyIn(row, this.columns);
  }

  differ(a: Row, b: Row): boolean {
    if (!this.isPlain) return !Object.is(this.keyOf(a), this.keyOf(b));
    return this.columns.some((column) => !Object.is(keyIn(a, [column]), keyIn(b, [column])));
  }
}

export class UniqueKey extends Index {
  /** A stored row keeps its key, even if the function that made it would now say otherwise. */
  readonly #keys: WeakMap<Row, Key | undefined> | undefined;

  constructor(readonly declared: Unique) {
    super(declared.columns);
    this.#keys = (declared.by ?? declared.where) && new WeakMap();
  }

  override get isPlain(): boolean {
    return this.#keys === undefined;
  }

  valuesOf(row: Row): unknown[] {
    const { by, columns, constraint } = this.declared;
    if (by === undefined) return columns.map((column) => cell(row, column));
    const computed = evaluate(by, row);
    if (computed === undefined)
      throw new TypeError(
        `The "by" of ${constraint} returned undefined. Return the key, or null for none.`,
      );
    return [accept(computed, constraint)].flat();
  }

  override keyOf(row: Row): Key | undefined {
    if (this.#keys === undefined) return keyIn(row, this.columns);
    if (!this.#keys.has(row)) {
      const { where, constraint } = this.declared;
      const isIn = where === undefined || truthOf(`The "where" of ${constraint}`, where, row);
      const values = isIn ? this.valuesOf(row) : [null];
      this.#keys.set(row, values.includes(null) ? undefined : keyOf(values));
    }
    return this.#keys.get(row);
  }
}

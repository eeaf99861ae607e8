import { print } from '@kit/core/value';
import { fit, isIntegerType, isUuid, parse, type ColumnType } from '../schema/column-type.js';
import type { Schema } from '../schema/schema.js';
import { compare, typeOf, type ValueType } from '../values/compare.js';
import { accept, type Row } from '../values/copy.js';

/** What the columns of one table hold: as declared, as its keys show, and as learnt from its rows. */
export class Columns {
  /** How many ids were drawn. As with a sequence, no failure or rollback gives one back. */
  drawn = 0;
  /** Columns that refer to another table's, and so have its type. */
  readonly borrowed = new Map<string, { from: Columns; column: string }>();
  readonly #learnt = new Map<string, Set<ValueType>>();
  readonly #key: string | undefined;
  /** The type of the keys that the table makes. Null if they could be anything. */
  #madeType: ColumnType | null | undefined;
  /** An id that was made early, to see its type. */
  #next: { count: number; id: unknown } | undefined;

  constructor(private readonly schema: Schema) {
    this.#key = schema.key.length === 1 ? schema.key[0] : undefined;
  }

  /** A value to compare a column with. */
  operand(column: string, given: unknown): unknown {
    if (given === undefined) {
      throw new TypeError(
        `"${column}" cannot be compared with undefined. Leave the condition out, or write null to find nulls.`,
      );
    }
    const value = this.#parse(column, accept(given, column));
    this.checkType(column, value);
    return value;
  }

  checkType(column: string, value: unknown): void {
    const known = this.#learnt.get(column);
    if (value === null || known === undefined || known.has(typeOf(value))) return;
    throw new TypeError(
      `"${column}" holds ${[...known].join(' and ')} values, so it cannot be compared with ${print(value)}. Convert it first.`,
    );
  }

  /** Orders two values of a column that are not null. */
  order(column: string, a: unknown, b: unknown): number {
    const type = this.schema.types.get(column);
    if (typeof type === 'object') return type.indexOf(a as string) - type.indexOf(b as string);
    // pg gives a bigint as a string.
    if (typeof a === 'string' && typeof b === 'string' && isIntegerType(type))
      return compare(BigInt(a), BigInt(b), column);
    return compare(a, b, column);
  }

  /** Converts accepted rows in place. Postgres reads every parameter before it stores any. */
  conform(rows: readonly Record<string, unknown>[]): void {
    for (const row of rows) {
      for (const column in row) {
        const value = this.#parse(column, row[column]);
        if (value !== row[column]) row[column] = value;
      }
    }
    if (this.schema.types.size === 0) return;
    for (const row of rows) {
      for (const [column, type] of this.schema.types) {
        if (Object.hasOwn(row, column)) row[column] = fit(type, row[column], column);
      }
    }
  }

  learn(row: Row): void {
    for (const column in row) {
      if (row[column] === null) continue;
      const known = this.#learnt.get(column);
      if (known === undefined) this.#learnt.set(column, new Set([typeOf(row[column])]));
      else known.add(typeOf(row[column]));
    }
  }

  /** Fills in what an insert left out. */
  complete(given: Row): Row {
    const { generateId, defaults, types } = this.schema;
    const key = this.#key!;
    const lacks = (column: string): boolean => !Object.hasOwn(given, column);
    const before: [string, unknown][] =
      generateId && lacks(key) ? [[key, this.#id(++this.drawn)]] : [];
    const after = defaults
      .filter(([column]) => lacks(column))
      .map(([column, make]) => [column, make()]);
    // Spreading would give each row a hidden class of its own, and each lookup its cache misses.
    const row = Object.fromEntries([...before, ...Object.entries(given), ...after]) as Row;
    if (this.#madeType === undefined && lacks(key)) this.#note(row[key]);
    if (types.size > 0) this.conform([row]);
    return row;
  }

  #id(count: number): unknown {
    const next = this.#next;
    this.#next = undefined;
    return next?.count === count ? next.id : accept(this.schema.generateId!(count), this.#key!);
  }

  #note(id: unknown): void {
    const isWhole = Number.isInteger(id) || typeof id === 'bigint';
    this.#madeType = isUuid(id) ? 'uuid' : isWhole ? 'bigint' : null;
  }

  #parse(column: string, value: unknown): unknown {
    const isCount =
      this.#madeType === 'bigint' && column === this.#key && Number.isSafeInteger(value);
    if (value === null || (isCount && this.schema.types.size === 0)) return value;
    const type = this.#ownType(column, value) ?? this.#borrowedType(column, value);
    return type === undefined ? value : parse(type, value, column);
  }

  #borrowedType(column: string, value: unknown): ColumnType | undefined {
    const source = this.borrowed.get(column);
    const type = source && source.from.#ownType(source.column, value);
    return type === 'uuid' ? type : isIntegerType(type) ? 'bigint' : undefined;
  }

  #ownType(column: string, value: unknown): ColumnType | undefined {
    const { types, isCounted, generateId } = this.schema;
    const declared = types.get(column);
    if (declared !== undefined || column !== this.#key) return declared;
    if (this.#madeType !== undefined) return this.#madeType ?? undefined;
    // Until it has counted, the table may be one whose rows all bring a string as their id.
    if (isCounted) return typeof value === 'number' ? 'bigint' : undefined;
    if (generateId === undefined || isUuid(value) || Number.isSafeInteger(value)) return undefined;
    const count = this.drawn + 1;
    this.#next = { count, id: this.#id(count) };
    this.#note(this.#next.id);
    return this.#madeType ?? undefined;
  }
}

import { inspect } from 'node:util';

/** A value in an error message, at a bounded length. */
export function show(value: unknown): string {
  return inspect(value, {
    depth: 1,
    breakLength: Infinity,
    maxArrayLength: 10,
    maxStringLength: 100,
  });
}

/** What Postgres itself would refuse. `code` is the SQLSTATE that it would give. */
export class DatabaseError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
    this.name = new.target.name;
  }
}

function keyText(columns: readonly string[], values: readonly unknown[]): string {
  return `(${columns.join(', ')})=(${values.map(show).join(', ')})`;
}

/** A write would have given two rows the same key or unique value. */
export class UniqueViolation extends DatabaseError {
  declare readonly code: '23505';

  constructor(
    readonly table: string,
    /** The name that Postgres would have chosen: `users_pkey`, `users_email_key`. */
    readonly constraint: string,
    readonly columns: readonly string[],
    values: readonly unknown[],
  ) {
    super(
      '23505',
      `duplicate key value violates unique constraint "${constraint}": ` +
        `${keyText(columns, values)} already exists.`,
    );
  }
}

/** A write would have left a row that refers to nothing. `table` is the one that refers. */
export class ForeignKeyViolation extends DatabaseError {
  declare readonly code: '23503';
  /** The name that Postgres would have chosen: `orders_userId_fkey`. */
  readonly constraint: string;

  constructor(
    readonly table: string,
    readonly column: string,
    value: unknown,
    problem: string,
  ) {
    const constraint = `${table}_${column}_fkey`;
    super(
      '23503',
      `violates foreign key constraint "${constraint}": ${keyText([column], [value])} ${problem}.`,
    );
    this.constraint = constraint;
  }
}

/** A write left out the key or a `notNull` column, or set it to null. */
export class NotNullViolation extends DatabaseError {
  declare readonly code: '23502';

  constructor(
    readonly table: string,
    readonly column: string,
  ) {
    super('23502', `null value in column "${column}" of "${table}" violates not-null constraint.`);
  }
}

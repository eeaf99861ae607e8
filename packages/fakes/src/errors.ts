import { inspect } from 'node:util';
import { print } from '@kit/core/value';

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

/** Text is in single quotes, as in SQL. */
const literal = (value: unknown): string =>
  typeof value === 'string'
    ? inspect(value, { maxStringLength: 100, breakLength: Infinity })
    : print(value);

function keyText(columns: readonly string[], values: readonly unknown[]): string {
  return `${columns.length > 0 ? `(${columns.join(', ')})=` : ''}(${values.map(literal).join(', ')})`;
}

/** A write would have given two rows the same key or unique value. */
export class UniqueViolation extends DatabaseError {
  declare readonly code: '23505';

  constructor(
    readonly table: string,
    /** Its given name, or the one that Postgres would have chosen: `users_pkey`, `users_email_key`. */
    readonly constraint: string,
    /** Empty for a computed key. */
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
  /** Its given name, or the one that Postgres would have chosen: `orders_userId_fkey`. */
  readonly constraint: string;
  /** For a compound key, its columns with commas between them. */
  readonly column: string;

  /** With an array of columns, `value` is an array too. */
  constructor(
    readonly table: string,
    column: string | readonly string[],
    value: unknown,
    problem: string,
    constraint = `${table}_${[column].flat().join('_')}_fkey`,
  ) {
    const key =
      typeof column === 'string' ? keyText([column], [value]) : keyText(column, value as unknown[]);
    super('23503', `violates foreign key constraint "${constraint}": ${key} ${problem}.`);
    this.constraint = constraint;
    this.column = [column].flat().join(', ');
  }
}

/** A write would have left a row for which one of the `checks` gives false. */
export class CheckViolation extends DatabaseError {
  declare readonly code: '23514';

  constructor(
    readonly table: string,
    readonly constraint: string,
    row: object,
  ) {
    super(
      '23514',
      `new row for "${table}" violates check constraint "${constraint}": ${print(row)}.`,
    );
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

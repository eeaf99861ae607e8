import type { Filter, Query } from './query/types.js';
import type { ColumnType } from './schema/column-type.js';
import type { TABLE } from './store/handle.js';

type Column<T> = keyof T & string;
type Columns<T> = Column<T> | readonly Column<T>[];

/** `id` if the rows have one. Otherwise the options must name a key, and any column may be it. */
export type DefaultKey<T> = string extends keyof T
  ? keyof T
  : 'id' extends keyof T
    ? 'id'
    : keyof T;

/** A key's value or, for a compound key, an object of its columns. */
type Id<T, Key extends keyof T> =
  T[Key] | { [K in Key]: [Key] extends [K] ? never : Partial<Pick<T, Key>> }[Key];

type NewRow<T, Optional extends PropertyKey> = Omit<T, Optional> &
  Partial<Pick<T, Optional & keyof T>>;

/** Options under which `id` can only be the count. */
export interface MakesNoId {
  generateId?: false;
  defaults?: object & { id?: never };
}

/** `'id'`, if the count is a value of its type. */
export type CountedId<T> = T extends { id?: infer V }
  ? number extends V
    ? 'id'
    : V extends number
      ? 'id'
      : never
  : 'id';

/** A row as a constraint sees it: a column that was left out is null. */
type Stored<T> = {
  [K in keyof T]-?: undefined extends T[K] ? Exclude<T[K], undefined> | null : T[K];
};

/** Null is SQL's unknown. */
type Condition<T> = (row: Stored<T>) => boolean | null;

interface UniqueKey<T> {
  /** The constraint's or the index's name. A computed or partial key needs one. */
  name?: string;
  /** Its columns, or a function that computes the key, or an array of its parts. */
  by: Columns<T> | ((row: Stored<T>) => unknown);
  /** Only the rows for which this is true are in the key. */
  where?: Condition<T>;
}

/** A fake repository of any rows. */
export interface AnyRepository {
  readonly [TABLE]: object;
}

/** The function's result is not typed, or two repositories that name each other would not compile. */
type Parent = AnyRepository | 'self' | CallableFunction;

interface Reference {
  /** A function can give a repository that is made later. */
  to: Parent;
  /** The other table's columns, which must be its key or unique. Default: its key. */
  toColumns?: string | readonly string[];
  /** Default: `'restrict'`. */
  onDelete?: 'restrict' | 'cascade' | 'set null';
  /** Checks it at the commit, as `deferrable initially deferred` does. */
  deferred?: boolean;
  name?: string;
}

/** By its column or, for a compound foreign key, by its columns with commas between them. */
type References<T> = { [K in keyof T]?: Parent | Reference } & {
  [columns: `${string},${string}`]: Parent | Reference;
};

export interface RepositoryOptions<T, Key extends keyof T = DefaultKey<T>> {
  /** The table's name in errors and in the names of its constraints. Default: `'fake'`. */
  name?: string;
  /** The primary key: a column, or several. Default: `'id'`. */
  key?: Key | readonly Key[];
  /**
   * Makes the key of a row that comes without one, from a count that starts at 1. By default a key
   * named `id` is that count, and any other key has to be given, as it has with `false`.
   */
  generateId?: ((count: number) => T[Key]) | false;
  /** Values, or functions that make them, for the columns that an insert leaves out. */
  defaults?: { [K in keyof T]?: T[K] | (() => T[K]) };
  /** Column types that refuse values: `{ id: 'uuid', slug: 'varchar(20)', plan: ['free', 'team'] }`. */
  types?: { [K in keyof T]?: ColumnType };
  /** Each entry is one unique key: `['email', ['team', 'name'], { name, by, where }]`. */
  unique?: readonly (Columns<T> | UniqueKey<T>)[];
  notNull?: readonly Column<T>[];
  /** Check constraints by their names. A row is refused if one gives false. */
  checks?: Record<string, Condition<T>>;
  /** Foreign keys: `{ userId: users, 'team, member': { to: members, onDelete: 'cascade' } }`. */
  references?: References<T>;
}

/** A table in memory. Rows are copied on the way in and out, and a refused write changes no row. */
export interface FakeRepository<
  T,
  Defaulted extends keyof T = never,
  Key extends keyof T = DefaultKey<T>,
  Generated extends 'id' = 'id',
> extends AnyRepository {
  /** Inserts all of the rows, or none. */
  insert(rows: readonly NewRow<T, Defaulted | Generated>[]): Promise<T[]>;
  insert(row: NewRow<T, Defaulted | Generated>): Promise<T>;
  get(id: Id<T, Key>): Promise<T | undefined>;
  find(query?: Query<T>): Promise<T[]>;
  /** The first row that matches. */
  findOne(where: Filter<T>): Promise<T | undefined>;
  count(where?: Filter<T>): Promise<number>;
  /**
   * Gives the new row, or undefined if there is no such row. A function is given the row as it is
   * once no other transaction holds it, as `set stock = stock - 1` would be.
   */
  update(id: Id<T, Key>, changes: Partial<T> | ((row: T) => Partial<T>)): Promise<T | undefined>;
  /** Inserts the row or, if one has its key (or the unique key `on`), sets the given columns there. */
  upsert(
    row: NewRow<T, Defaulted | Generated>,
    options?: { on?: Columns<T> | { name: string } },
  ): Promise<T>;
  /** Gives whether there was such a row. */
  delete(id: Id<T, Key>): Promise<boolean>;
}

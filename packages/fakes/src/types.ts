import type { Filter, Query } from './query/types.js';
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

type NewRow<T, Defaulted extends keyof T> = Omit<T, Defaulted | 'id'> &
  Partial<Pick<T, Defaulted | ('id' & keyof T)>>;

/** A fake repository of any rows. */
export interface AnyRepository {
  readonly [TABLE]: object;
}

type Parent = AnyRepository | 'self';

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
  /** Each entry is one unique key: `['email', ['team', 'name']]`. */
  unique?: readonly Columns<T>[];
  notNull?: readonly Column<T>[];
  /** Foreign keys, each to a repository's key. `onDelete` is `'restrict'` by default. */
  references?: { [K in keyof T]?: Parent | { to: Parent; onDelete?: 'restrict' | 'cascade' } };
}

/** A table in memory. Rows are copied on the way in and out, and a refused write changes no row. */
export interface FakeRepository<
  T,
  Defaulted extends keyof T = never,
  Key extends keyof T = DefaultKey<T>,
> extends AnyRepository {
  /** Inserts all of the rows, or none. */
  insert(rows: readonly NewRow<T, Defaulted>[]): Promise<T[]>;
  insert(row: NewRow<T, Defaulted>): Promise<T>;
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
  upsert(row: NewRow<T, Defaulted>, options?: { on?: Columns<T> }): Promise<T>;
  /** Gives whether there was such a row. */
  delete(id: Id<T, Key>): Promise<boolean>;
}

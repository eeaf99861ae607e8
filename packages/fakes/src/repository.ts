import { checkOptions } from '@kit/core';
import { matching, select } from './query/select.js';
import type { Query } from './query/types.js';
import { schemaOf } from './schema/schema.js';
import { Call } from './store/connection.js';
import { handleFor, TABLE } from './store/handle.js';
import type { Layer } from './store/layer.js';
import { link } from './store/links.js';
import { Table } from './store/table.js';
import type {
  CountedId,
  DefaultKey,
  FakeRepository,
  MakesNoId,
  RepositoryOptions,
} from './types.js';
import { acceptRow, release, type Row } from './values/copy.js';

async function read<R>(table: Table, query: (view: Layer) => R): Promise<R> {
  return release(new Call(table).read(query));
}

/** Copies of the rows that a call was given, as the table's columns would hold them. */
function take(
  caller: string,
  { schema, columns, indexes }: Table,
  given: readonly unknown[],
): Row[] {
  const named = (): Set<string> =>
    new Set([
      ...schema.notNull,
      ...schema.types.keys(),
      ...indexes.flatMap((index) => index.columns),
    ]);
  const rows = given.map((row) => acceptRow(caller, row, named));
  columns.conform(rows);
  return rows;
}

async function insert(table: Table, input: unknown): Promise<Row | Row[]> {
  const call = new Call(table);
  const rows: unknown[] = Array.isArray(input) ? [...(input as unknown[])] : [input];
  const given = call.read(() => take('insert', table, rows));
  // A row draws its id when its turn comes, and keeps it if the statement has to wait.
  const complete: Row[] = [];
  const written = await call.write((statement) =>
    given.map((row, i) => statement.write(table, (complete[i] ??= table.columns.complete(row)))),
  );
  return release(Array.isArray(input) ? written : written[0]!);
}

async function update(table: Table, id: unknown, changes: unknown): Promise<Row | undefined> {
  const call = new Call(table);
  const key = call.read(() => table.keyFor(id));
  const fixed =
    typeof changes === 'function'
      ? undefined
      : call.read(() => take('update', table, [changes])[0]);
  const written = await call.write((statement) => {
    const old = statement.lock(table, key);
    if (old === undefined) return undefined;
    const given =
      fixed ?? take('update', table, [(changes as (row: Row) => unknown)(release(old))])[0];
    return statement.write(table, { ...old, ...given }, old);
  });
  return release(written);
}

async function upsert(table: Table, input: unknown, options: { on?: unknown } = {}): Promise<Row> {
  checkOptions('upsert', options, ['on']);
  const call = new Call(table);
  const given = call.read(() => take('upsert', table, [input])[0]!);
  const unique = call.read(() => table.uniqueKeyOn(options.on ?? table.schema.key));
  const row = table.columns.complete(given);
  const written = await call.write((statement) => {
    // Postgres checks the row that it was offered, even if that row is never inserted.
    statement.checkRow(table, row);
    const old = statement.rival(table, unique, row);
    return statement.write(table, old === undefined ? row : { ...old, ...given }, old);
  });
  return release(written);
}

async function remove(table: Table, id: unknown): Promise<boolean> {
  const call = new Call(table);
  const key = call.read(() => table.keyFor(id));
  return call.write((statement) => {
    const row = statement.lock(table, key);
    if (row !== undefined) statement.delete(table, row);
    return row !== undefined;
  });
}

/**
 * An empty table in memory that refuses what Postgres would refuse. Its key is `id`, counted from 1,
 * unless the options say otherwise. `Defaulted` names the columns that an insert may leave out.
 * An `id` that is not a number needs `generateId`, or else every insert must give it.
 *
 * @example
 * const users = fakeRepository<User, 'role'>({ unique: ['email'], defaults: { role: 'member' } });
 * const orders = fakeRepository<Order>({ references: { userId: users } });
 */
export function fakeRepository<
  T extends object,
  Defaulted extends keyof T = never,
  Key extends keyof T = DefaultKey<T>,
>(
  options?: NoInfer<RepositoryOptions<T, Key> & MakesNoId>,
): FakeRepository<T, Defaulted, Key, CountedId<T>>;
export function fakeRepository<
  T extends object,
  Defaulted extends keyof T = never,
  Key extends keyof T = DefaultKey<T>,
>(options?: NoInfer<RepositoryOptions<T, Key>>): FakeRepository<T, Defaulted, Key>;
export function fakeRepository(options: object = {}): unknown {
  const table = link(new Table(schemaOf(options as Record<string, unknown>)), false);
  const repository: Record<keyof FakeRepository<Row>, unknown> = {
    [TABLE]: handleFor(table),
    insert: (rows: unknown) => insert(table, rows),
    get: (id: unknown) =>
      read(table, (view) => {
        const key = table.keyFor(id);
        return key === undefined ? undefined : view.get(table, key);
      }),
    find: (query: Query<Row> = {}) => read(table, (view) => select(view, table, query)),
    findOne: (where: unknown) => read(table, (view) => matching(view, table, where)[0]),
    // count() counts every row, but count(undefined) is a filter that went missing.
    count: (...args: unknown[]) =>
      read(table, (view) => matching(view, table, args.length === 0 ? {} : args[0]).length),
    update: (id: unknown, changes: unknown) => update(table, id, changes),
    upsert: (row: unknown, upsertOptions?: object) => upsert(table, row, upsertOptions),
    delete: (id: unknown) => remove(table, id),
  };
  return repository;
}

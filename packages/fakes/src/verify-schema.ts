import { callSite, checkOptions, pointAt } from '@kit/core';
import { print } from '@kit/core/value';
import { tablesOf } from './store/handle.js';
import { link } from './store/links.js';
import type { Table } from './store/table.js';
import type { AnyRepository } from './types.js';
import { readTable, type Queryable, type RealTable } from './verify/catalog.js';
import { mismatches } from './verify/mismatches.js';

interface Options {
  /** Differences to accept, by the names that the failure gives them. One that is gone fails. */
  ignore?: readonly string[];
  /** Also requires, in `types`, each integer, uuid, varchar and enum column. Default: `false`. */
  types?: boolean;
}

async function problemsOf(
  tables: Table[],
  db: Queryable,
  { ignore = [], types = false }: Options,
): Promise<string[]> {
  const reals = new Map<Table, RealTable | undefined>();
  const parents = tables.flatMap(({ foreignKeys }) => foreignKeys.map(({ parent }) => parent));
  for (const table of new Set([...tables, ...parents]))
    reals.set(table, await readTable(db, table.schema.name));

  const unused = new Set(ignore);
  const problems = tables.flatMap((table) => {
    const { name } = table.schema;
    if (reals.get(table) === undefined)
      return [
        `The database has no table "${name}". Give the fake its table's name, as { name: 'users' }.`,
      ];
    const found = mismatches(table, reals, types);
    for (const each of found) unused.delete(each.name);
    return found
      .filter((each) => !ignore.includes(each.name))
      .map(({ text }) => `The fake of ${name} ${text}`);
  });
  return [
    ...problems,
    ...[...unused].map((name) => `"ignore" has ${name}, which is no difference`),
  ];
}

/**
 * Fails, listing each constraint of the real tables that the fakes lack or have in excess. It only
 * reads Postgres's catalog. A check or a computed key is matched by its name, not by what it says.
 *
 * @example
 * await verifySchema([users, orders], await database(t));
 */
export async function verifySchema(
  repositories: readonly AnyRepository[],
  db: Queryable,
  options: Options = {},
): Promise<void> {
  const site = callSite(verifySchema);
  const tables = tablesOf('verifySchema', repositories).map((table) => link(table, true));
  checkOptions('verifySchema', options, ['ignore', 'types']);
  if (typeof (db as Partial<Queryable> | undefined)?.query !== 'function') {
    throw new TypeError(
      `verifySchema() needs something with query(sql, values), but got ${print(db, 0)}. Pass await database(t), or a pg pool.`,
    );
  }
  if (!Array.isArray(options.ignore ?? []))
    throw new TypeError(
      `verifySchema() takes an array of names as ignore, but got ${print(options.ignore)}.`,
    );
  const problems = await problemsOf(tables, db, options);
  if (problems.length === 0) return;
  const lines = [
    'The fakes differ from the database:',
    ...problems.map((problem) => `  ${problem}`),
    "Change the fakes' options to match. To accept a difference, pass its name in { ignore: [...] }.",
  ];
  throw pointAt(site, new Error(lines.join('\n')));
}

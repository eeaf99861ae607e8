import { ForeignKeyViolation } from './errors.js';
import { currentTransaction } from './store/connection.js';
import { tablesOf } from './store/handle.js';
import type { RowSet } from './store/row-set.js';
import type { Table } from './store/table.js';
import type { AnyRepository } from './types.js';
import { keyIn } from './values/compare.js';

function refuseInTransaction(caller: string, tables: readonly Table[]): void {
  if (!tables.some((table) => currentTransaction()?.tables.has(table))) return;
  throw new Error(`${caller}() works on committed rows, so call it outside transaction().`);
}

/** A repository that was left out of the snapshot may have moved on since. */
function checkRestorable(saved: ReadonlyMap<Table, RowSet>): void {
  const tables = [...saved.keys()];
  const links = new Set(tables.flatMap((table) => [...table.foreignKeys, ...table.referrers]));
  const involved = [...tables, ...[...links].flatMap(({ child, parent }) => [child, parent])];
  if (involved.some(({ writers }) => writers.size > 0)) {
    throw new Error(
      'restore() met a transaction that is still open. Await that transaction first.',
    );
  }
  const rowsOf = (table: Table): RowSet => saved.get(table) ?? table.committed;
  for (const { child, parent, column, columns } of links) {
    for (const row of rowsOf(child).rows) {
      const key = keyIn(row, columns);
      if (key === undefined || rowsOf(parent).get(key) !== undefined) continue;
      const problem = `would not be present in "${parent.schema.name}". Put both repositories in the snapshot`;
      throw new ForeignKeyViolation(child.schema.name, column, row[column], problem);
    }
  }
}

/**
 * Saves the committed rows and the id counts. `restore` goes back to them, any number of times.
 *
 * @example
 * const seeded = snapshot([users, orders]);
 * afterEach(() => seeded.restore());
 */
export function snapshot(repositories: readonly AnyRepository[]): { restore: () => void } {
  const tables = tablesOf('snapshot', repositories);
  refuseInTransaction('snapshot', tables);
  const saved = new Map(tables.map((table) => [table, table.index(table.committed.rows)]));
  const drawn = tables.map((table) => table.drawn);
  return {
    restore() {
      refuseInTransaction('restore', tables);
      checkRestorable(saved);
      for (const [i, table] of tables.entries()) {
        table.committed = table.index(saved.get(table)!.rows);
        table.drawn = drawn[i]!;
      }
    },
  };
}

import { currentTransaction } from './store/connection.js';
import { tablesOf } from './store/handle.js';
import type { RowSet } from './store/row-set.js';
import { brokenReference } from './store/statement.js';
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
  for (const foreignKey of links) {
    const { child, parent, target, lookup } = foreignKey;
    for (const row of rowsOf(child).rows) {
      const key = keyIn(row, lookup);
      if (key === undefined || rowsOf(parent).lookUp(target, key).length > 0) continue;
      const problem = `would not be present in "${parent.schema.name}". Put both repositories in the snapshot`;
      throw brokenReference(foreignKey, row, problem);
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
  const drawn = tables.map((table) => table.columns.drawn);
  return {
    restore() {
      refuseInTransaction('restore', tables);
      checkRestorable(saved);
      for (const [i, table] of tables.entries()) {
        table.committed = table.index(saved.get(table)!.rows);
        table.columns.drawn = drawn[i]!;
      }
    },
  };
}

import { wrong } from '../schema/schema.js';
import { tableOf } from './handle.js';
import type { Table } from './table.js';

function connect(child: Table, { declared, index }: Table['unlinked'][number]): void {
  const { columns } = declared;
  const option = `references.${columns.join(', ')}`;
  const to = typeof declared.to === 'function' ? (declared.to as () => unknown)() : declared.to;
  const parent = to === 'self' ? child : tableOf(to);
  if (parent === undefined)
    throw wrong(
      option,
      "a fake repository, a function that gives one, 'self' or { to, onDelete }",
      to,
    );
  const toColumns = declared.toColumns ?? parent.schema.key;
  if (toColumns.length !== columns.length) {
    const count = columns.length === 1 ? 'one column' : `${columns.length} columns`;
    throw wrong(option, `a repository whose key is ${count}, or as many in "toColumns"`, toColumns);
  }
  const target = parent.plainKeyOn(toColumns);
  if (target === undefined)
    throw wrong(
      `${option}.toColumns`,
      `columns that are a key or unique in "${parent.schema.name}"`,
      toColumns,
    );
  const lookup = target.columns.map((column) => columns[toColumns.indexOf(column)]!);
  const foreignKey = { declared, child, index, parent, toColumns, target, lookup };
  child.foreignKeys.push(foreignKey);
  parent.referrers.push(foreignKey);
  for (const [i, column] of columns.entries())
    child.columns.borrowed.set(column, { from: parent.columns, column: toColumns[i]! });
}

/**
 * Ties a table's references to their parents. One that is given as a function may name a repository
 * that is made later, so it waits until the table is `inUse`.
 */
export function link(table: Table, inUse: boolean): Table {
  for (const reference of table.unlinked) {
    if (!inUse && typeof reference.declared.to === 'function') continue;
    connect(table, reference);
    table.unlinked = table.unlinked.filter((other) => other !== reference);
  }
  return table;
}

import { checkOptions } from '@kit/core';
import { print } from '@kit/core/value';
import { DatabaseError } from '../errors.js';
import type { Layer } from '../store/layer.js';
import type { Table } from '../store/table.js';
import { keyIn } from '../values/compare.js';
import type { Row } from '../values/copy.js';
import { Where } from './filter.js';
import { comparator } from './order.js';
import type { Query } from './types.js';

function candidates(view: Layer, table: Table, { pinned }: Where): Row[] {
  for (const index of table.indexes) {
    const key = index.isPlain ? keyIn(pinned, index.columns) : undefined;
    if (key !== undefined) return view.lookUp(table, index, key);
  }
  return view.scan(table);
}

/** The stored rows that match, in the order of their last write. */
export function matching(view: Layer, table: Table, filter: unknown): Row[] {
  const where = new Where(table, filter);
  return candidates(view, table, where).filter((row) => where.matches(row));
}

function checkRowCount(name: string, count: number | undefined, code: string): void {
  if (count === undefined) return;
  if (!Number.isInteger(count)) {
    throw new TypeError(`${name} must be a whole number, but got ${print(count)}.`);
  }
  if (count < 0) throw new DatabaseError(code, `${name} must not be negative, but got ${count}.`);
}

export function select(view: Layer, table: Table, query: Query<Row>): Row[] {
  checkOptions('find', query, ['where', 'orderBy', 'limit', 'offset']);
  const { orderBy, limit, offset = 0 } = query;
  checkRowCount('offset', offset, '2201X');
  checkRowCount('limit', limit, '2201W');
  const rows = matching(view, table, 'where' in query ? query.where : {});
  if (orderBy !== undefined) rows.sort(comparator(table.columns, orderBy));
  return rows.slice(offset, offset + (limit ?? Infinity));
}

import { isPlain, print } from '@kit/core/value';
import type { Columns } from '../store/columns.js';
import { cell, type Row } from '../values/copy.js';
import { entriesOf } from './entries.js';

type Comparator = (a: Row, b: Row) => number;

function byColumn(columns: Columns, [column, direction]: [string, unknown]): Comparator {
  const parsed =
    typeof direction === 'string' && /^(asc|desc)(?: nulls (first|last))?$/.exec(direction);
  if (!parsed) {
    throw new TypeError(
      `"${column}" cannot be ordered by ${print(direction)}. ` +
        "Write 'asc' or 'desc', and ' nulls first' or ' nulls last' after it if need be.",
    );
  }
  const sign = parsed[1] === 'asc' ? 1 : -1;
  const nullSign = parsed[2] === undefined ? sign : parsed[2] === 'last' ? 1 : -1;
  return (rowA, rowB) => {
    const a = cell(rowA, column);
    const b = cell(rowB, column);
    if (a === null || b === null) return nullSign * (Number(a === null) - Number(b === null));
    return sign * columns.order(column, a, b);
  };
}

export function comparator(columns: Columns, orderBy: unknown): Comparator {
  const orders: unknown[] = Array.isArray(orderBy) ? orderBy : [orderBy];
  if (!orders.every(isPlain)) {
    throw new TypeError(`orderBy got ${print(orderBy)}. Write orderBy: { name: 'asc' }.`);
  }
  const comparators = orders.flatMap((order) =>
    entriesOf('orderBy', order).map((entry) => byColumn(columns, entry)),
  );
  return (a, b) => {
    for (const next of comparators) {
      const order = next(a, b);
      if (order !== 0) return order;
    }
    return 0;
  };
}

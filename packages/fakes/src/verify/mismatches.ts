import { isIntegerType } from '../schema/column-type.js';
import { sameColumns, type ForeignKey, type Table } from '../store/table.js';
import type { RealTable } from './catalog.js';

export interface Mismatch {
  /** What `ignore` calls it: a constraint's name, or `table.column`. */
  name: string;
  text: string;
}

const fold = (name: string): string => name.replaceAll('_', '').toLowerCase();

/** The real column that a fake's stands for: `created_at` for `createdAt`. */
function realColumn({ columns }: RealTable, column: string): string {
  if (columns.some(({ name }) => name === column)) return column;
  return columns.find(({ name }) => fold(name) === fold(column))?.name ?? column;
}

/** Pairs the two lists off, and describes what is left of each. */
function unpaired<F, R extends { name: string; definition: string }>(
  fakes: readonly F[],
  reals: readonly R[],
  fits: (fake: F, real: R) => boolean,
  describe: (fake: F) => Mismatch,
): Mismatch[] {
  const lacking = reals.filter((real) => !fakes.some((fake) => fits(fake, real)));
  const excess = fakes.filter((fake) => !reals.some((real) => fits(fake, real))).map(describe);
  return [
    ...lacking.map(({ name, definition }) => ({ name, text: `lacks ${name}: ${definition}` })),
    ...excess.map(({ name, text }) => ({ name, text: `has in excess ${name}: ${text}` })),
  ];
}

function uniqueKeys(table: Table, real: RealTable): Mismatch[] {
  // Every fake has a key. Where its table has none, as in Prisma's join tables, a unique key will do.
  const primary = real.uniques.some(({ isPrimary }) => isPrimary) ? table.primary : undefined;
  return unpaired(
    table.uniqueKeys,
    real.uniques,
    (fake, { name, isPrimary, isPartial, isDeferred, columns }) => {
      const { constraint, isNamed, by, where } = fake.declared;
      if (isDeferred || isPrimary !== (fake === primary) || isPartial !== (where !== undefined))
        return false;
      if (isNamed && constraint !== name) return false;
      // What a function computes cannot be compared with SQL, so its name has to vouch for it.
      if (by !== undefined) return true;
      return (
        columns !== null &&
        sameColumns(
          columns,
          fake.columns.map((each) => realColumn(real, each)),
        )
      );
    },
    (fake) => {
      const { constraint, columns, by, where } = fake.declared;
      const sort =
        fake === table.primary ? 'primary key' : where ? 'partial unique key' : 'unique key';
      return {
        name: constraint,
        text: by ? `a computed ${sort}` : `a ${sort} on (${columns.join(', ')})`,
      };
    },
  );
}

function foreignKeys(
  table: Table,
  real: RealTable,
  reals: ReadonlyMap<Table, RealTable | undefined>,
): Mismatch[] {
  const pairs = (from: readonly string[], to: readonly string[]): string[] =>
    from.map((column, i) => `${column}>${to[i]}`);
  return unpaired(
    table.foreignKeys,
    real.references,
    ({ declared, parent, toColumns }: ForeignKey, other) => {
      const realParent = reals.get(parent);
      if (realParent?.id !== other.parentId) return false;
      if (declared.isNamed && declared.constraint !== other.name) return false;
      const own = pairs(
        declared.columns.map((column) => realColumn(real, column)),
        toColumns.map((column) => realColumn(realParent, column)),
      );
      return (
        sameColumns(own, pairs(other.columns, other.toColumns)) &&
        declared.onDelete === other.onDelete &&
        declared.isDeferred === other.isDeferred
      );
    },
    ({ declared: { constraint, columns, onDelete, isDeferred }, parent, toColumns }) => ({
      name: constraint,
      text: `a ${isDeferred ? 'deferred ' : ''}reference from (${columns.join(', ')}) to ${parent.schema.name} (${toColumns.join(', ')}), on delete ${onDelete}`,
    }),
  );
}

function notNull({ schema }: Table, real: RealTable): Mismatch[] {
  return unpaired(
    [...new Set(schema.notNull)].map((column) => realColumn(real, column)),
    real.columns
      .filter((column) => column.notNull)
      .map(({ name }) => ({ name: `${schema.name}.${name}`, definition: 'NOT NULL' })),
    (column, { name }) => name === `${schema.name}.${column}`,
    (column) => ({ name: `${schema.name}.${column}`, text: 'notNull' }),
  );
}

/** As `types` would have it. */
function typeText({ type, labels }: RealTable['columns'][number]): string {
  if (labels !== null) return JSON.stringify(labels);
  return type === 'character varying' ? 'text' : type.replace('character varying', 'varchar');
}

function types({ schema }: Table, real: RealTable, needsAll: boolean): Mismatch[] {
  const declared = new Map(
    [...schema.types].map(([column, type]) => [
      realColumn(real, column),
      typeof type === 'string' ? type : JSON.stringify(type),
    ]),
  );
  const found: Mismatch[] = [];
  const note = (column: string, text: string): void => {
    const name = `${schema.name}.${column}`;
    found.push({ name, text: `${text.replace('%', () => name)}` });
  };
  for (const column of real.columns) {
    const [own, actual] = [declared.get(column.name), typeText(column)];
    const canRefuse = isIntegerType(actual) || /^(uuid$|varchar\(\d+\)$|\[)/.test(actual);
    const isCounted = schema.isCounted && column.name === realColumn(real, 'id');
    if (own !== undefined && own !== actual)
      note(column.name, `takes % for ${own}, but it is ${actual}`);
    else if (own === undefined && needsAll && canRefuse)
      note(column.name, `lacks the type of %: ${actual}`);
    else if (isCounted && !isIntegerType(actual) && !actual.startsWith('numeric'))
      note(column.name, `counts % from 1, but it is ${actual}. Set generateId`);
    declared.delete(column.name);
  }
  for (const column of declared.keys())
    note(column, 'has in excess the type of %, which is no column');
  return found;
}

/** How one fake differs from its real table. `reals` has the tables that it refers to as well. */
export function mismatches(
  table: Table,
  reals: ReadonlyMap<Table, RealTable | undefined>,
  needsTypes: boolean,
): Mismatch[] {
  const real = reals.get(table)!;
  return [
    ...notNull(table, real),
    ...uniqueKeys(table, real),
    ...unpaired(
      table.schema.checks,
      [...real.checks, ...real.exclusions],
      ([name], other) => name === other.name && real.checks.includes(other),
      ([name]) => ({ name, text: 'a check' }),
    ),
    ...foreignKeys(table, real, reals),
    ...types(table, real, needsTypes),
  ];
}

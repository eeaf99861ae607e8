import { checkOptions } from '@kit/core';
import { isPlain, print } from '@kit/core/value';
import { accept } from '../values/copy.js';
import { isColumnType, isIntegerType, type ColumnType } from './column-type.js';
import type { RowFunction } from './expression.js';

interface Constraint {
  constraint: string;
  /** Whether the test gave the name. If not, it is the one that Postgres would choose. */
  isNamed: boolean;
}

export interface Unique extends Constraint {
  /** Empty for a computed key. */
  columns: readonly string[];
  by?: RowFunction;
  where?: RowFunction;
}

export interface Reference extends Constraint {
  columns: readonly string[];
  /** A repository, `'self'`, or a function that gives a repository. */
  to: unknown;
  /** Undefined for the other table's key. */
  toColumns: readonly string[] | undefined;
  onDelete: 'restrict' | 'cascade' | 'set null';
  isDeferred: boolean;
}

/** A repository's options, checked and with their defaults filled in. */
export interface Schema {
  name: string;
  key: readonly string[];
  generateId: ((count: number) => unknown) | undefined;
  /** Whether the key is the count itself. */
  isCounted: boolean;
  defaults: readonly (readonly [column: string, make: () => unknown])[];
  types: ReadonlyMap<string, ColumnType>;
  unique: readonly Unique[];
  notNull: readonly string[];
  /** In the order of their names, which is the order in which Postgres tries them. */
  checks: readonly (readonly [constraint: string, holds: RowFunction])[];
  references: readonly Reference[];
}

export function wrong(option: string, wanted: string, given: unknown): TypeError {
  return new TypeError(`fakeRepository()'s "${option}" takes ${wanted}, but got ${print(given)}.`);
}

function columnsOf(option: string, given: unknown): string[] {
  const columns: unknown[] = Array.isArray(given) ? [...(given as unknown[])] : [given];
  if (columns.length > 0 && columns.every((column) => typeof column === 'string')) return columns;
  throw wrong(option, 'names of columns', given);
}

function listOf(option: string, given: unknown = []): unknown[] {
  if (Array.isArray(given)) return given;
  throw wrong(option, 'an array', given);
}

function entriesOf(option: string, given: unknown): [string, unknown][] {
  if (given === undefined) return [];
  if (!isPlain(given)) throw wrong(option, 'an object of columns', given);
  return Object.entries(given);
}

function functionOf(option: string, given: unknown): RowFunction {
  if (typeof given === 'function') return given as RowFunction;
  throw wrong(option, 'a function of the row', given);
}

function nameOf(option: string, given: unknown, usual: string): Constraint {
  if (given === undefined) return { constraint: usual, isNamed: false };
  if (typeof given !== 'string' || given === '') throw wrong(option, 'a name', given);
  return { constraint: given, isNamed: true };
}

function uniqueOf(table: string, given: unknown): Unique {
  if (isPlain(given)) checkOptions('fakeRepository', given, ['name', 'by', 'where']);
  const { name, by, where } = isPlain(given) ? given : ({ by: given } as Record<string, unknown>);
  const isComputed = isPlain(given) && typeof by === 'function';
  if ((isComputed || where !== undefined) && name === undefined)
    throw wrong('unique', 'a name with a computed or partial key', given);
  const columns = isComputed ? [] : columnsOf('unique', by);
  const { constraint, isNamed } = nameOf('unique.name', name, `${table}_${columns.join('_')}_key`);
  return {
    constraint,
    isNamed,
    columns,
    by: isComputed ? (by as RowFunction) : undefined,
    where: where === undefined ? undefined : functionOf('unique.where', where),
  };
}

function referenceOf(table: string, [label, given]: [string, unknown]): Reference {
  const option = `references.${label}`;
  const long: Record<string, unknown> = isPlain(given) && 'to' in given ? given : { to: given };
  checkOptions('fakeRepository', long, ['to', 'onDelete', 'deferred', 'name', 'toColumns']);
  const { to, onDelete = 'restrict', deferred = false, name, toColumns } = long;
  if (onDelete !== 'restrict' && onDelete !== 'cascade' && onDelete !== 'set null')
    throw wrong(`${option}.onDelete`, "'restrict', 'cascade' or 'set null'", onDelete);
  if (typeof deferred !== 'boolean') throw wrong(`${option}.deferred`, 'true or false', deferred);
  const columns = label.split(/\s*,\s*/);
  return {
    ...nameOf(`${option}.name`, name, `${table}_${columns.join('_')}_fkey`),
    columns,
    to,
    toColumns: toColumns === undefined ? undefined : columnsOf(`${option}.toColumns`, toColumns),
    onDelete,
    isDeferred: deferred,
  };
}

function defaultOf([column, given]: [string, unknown]): Schema['defaults'][number] {
  if (typeof given === 'function')
    return [column, () => accept((given as () => unknown)(), column)];
  const value = accept(given, column);
  return [column, () => value];
}

function typeOf([column, given]: [string, unknown]): [string, ColumnType] {
  if (isColumnType(given)) return [column, given];
  throw wrong(
    `types.${column}`,
    "'smallint', 'integer', 'bigint', 'uuid', 'text', 'varchar(n)' or an enum's labels",
    given,
  );
}

const OPTIONS = [
  'name',
  'key',
  'generateId',
  'defaults',
  'types',
  'unique',
  'notNull',
  'checks',
  'references',
];
const count = (drawn: number): number => drawn;

export function schemaOf(options: Record<string, unknown>): Schema {
  checkOptions('fakeRepository', options, OPTIONS);
  const key = columnsOf('key', options.key ?? 'id');
  const defaults = entriesOf('defaults', options.defaults).map(defaultOf);
  const types = new Map(entriesOf('types', options.types).map(typeOf));
  const canCount =
    key.join() === 'id' &&
    !defaults.some(([column]) => column === 'id') &&
    isIntegerType(types.get('id') ?? 'integer');
  const { name = 'fake', generateId = canCount && count } = options;
  if (typeof name !== 'string') throw wrong('name', 'a string', name);
  if (generateId !== false && (typeof generateId !== 'function' || key.length > 1)) {
    throw wrong('generateId', 'false or, for a key of one column, a function', generateId);
  }
  return {
    name,
    key,
    generateId: (generateId || undefined) as Schema['generateId'],
    isCounted: generateId === count,
    defaults,
    types,
    unique: listOf('unique', options.unique).map((entry) => uniqueOf(name, entry)),
    notNull: key.concat(
      ...listOf('notNull', options.notNull).map((each) => columnsOf('notNull', each)),
    ),
    checks: entriesOf('checks', options.checks)
      .map(
        ([constraint, holds]) => [constraint, functionOf(`checks.${constraint}`, holds)] as const,
      )
      .sort(([a], [b]) => (a < b ? -1 : 1)),
    references: entriesOf('references', options.references).map((entry) =>
      referenceOf(name, entry),
    ),
  };
}

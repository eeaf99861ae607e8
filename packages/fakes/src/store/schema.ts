import { checkOptions } from '@kit/core';
import { show } from '../errors.js';
import type { RepositoryOptions } from '../types.js';
import { accept, isPlain, type Row } from '../values/copy.js';
import { tableOf } from './handle.js';
import type { Table } from './table.js';

/** A repository's options, checked and with their defaults filled in. */
export interface Schema {
  name: string;
  key: readonly string[];
  generateId: ((count: number) => unknown) | undefined;
  defaults: readonly (readonly [column: string, make: () => unknown])[];
  unique: readonly (readonly string[])[];
  notNull: readonly string[];
  references: readonly { column: string; parent: Table | 'self'; cascades: boolean }[];
}

function wrong(option: string, wanted: string, given: unknown): TypeError {
  return new TypeError(`fakeRepository()'s "${option}" takes ${wanted}, but got ${show(given)}.`);
}

function columnsOf(option: string, given: unknown): string[] {
  const columns: unknown[] = [given].flat();
  if (columns.length > 0 && columns.every((column) => typeof column === 'string')) return columns;
  throw wrong(option, 'names of columns', given);
}

function listOf(option: string, given: unknown = []): string[][] {
  if (!Array.isArray(given)) throw wrong(option, 'an array', given);
  return given.map((entry) => columnsOf(option, entry));
}

function entriesOf(option: string, given: unknown = {}): [string, unknown][] {
  if (!isPlain(given)) throw wrong(option, 'an object of columns', given);
  return Object.entries(given);
}

function referenceOf(
  [column, given]: [string, unknown],
  ownKey: readonly string[],
): Schema['references'][number] {
  const option = `references.${column}`;
  const isLong = isPlain(given) && 'to' in given;
  if (isLong) checkOptions('fakeRepository', given, ['to', 'onDelete']);
  const { to, onDelete = 'restrict' } = isLong ? given : { to: given };
  const parent = to === 'self' ? to : tableOf(to);
  if (parent === undefined)
    throw wrong(option, "a fake repository, 'self' or { to, onDelete }", to);
  if (onDelete !== 'restrict' && onDelete !== 'cascade') {
    throw wrong(`${option}.onDelete`, "'restrict' or 'cascade'", onDelete);
  }
  const parentKey = parent === 'self' ? ownKey : parent.schema.key;
  if (parentKey.length > 1) throw wrong(option, 'a repository whose key is one column', parentKey);
  return { column, parent, cascades: onDelete === 'cascade' };
}

function defaultOf([column, given]: [string, unknown]): Schema['defaults'][number] {
  if (typeof given === 'function')
    return [column, () => accept((given as () => unknown)(), column)];
  const value = accept(given, column);
  return [column, () => value];
}

export function schemaOf(options: RepositoryOptions<Row, string>): Schema {
  const known = ['name', 'key', 'generateId', 'defaults', 'unique', 'notNull', 'references'];
  checkOptions('fakeRepository', options, known);
  const key = columnsOf('key', options.key ?? 'id');
  const defaults = entriesOf('defaults', options.defaults).map(defaultOf);
  const isCounted = key.join() === 'id' && !defaults.some(([column]) => column === 'id');
  const { name = 'fake', generateId = isCounted && ((count: number) => count) } = options;
  if (typeof name !== 'string') throw wrong('name', 'a string', name);
  if (generateId !== false && (typeof generateId !== 'function' || key.length > 1)) {
    throw wrong('generateId', 'false or, for a key of one column, a function', generateId);
  }
  return {
    name,
    key,
    generateId: generateId || undefined,
    defaults,
    unique: listOf('unique', options.unique),
    notNull: [...key, ...listOf('notNull', options.notNull).flat()],
    references: entriesOf('references', options.references).map((entry) => referenceOf(entry, key)),
  };
}

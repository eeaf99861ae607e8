import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Folder } from '../folder.js';
import { byLeadingNumber, IS_SQL, type Layout } from '../layout.js';
import type { Script } from '../script.js';
import {
  applies,
  changeScript,
  FORMATTED,
  refuseConditional,
  sqlChangelog,
} from './liquibase-sql.js';
import { elementsOf, type Element } from './liquibase-tree.js';

const STRUCTURED = /\.(xml|ya?ml|json)$/i;
const BUILDS_NOTHING = [
  'property',
  'comment',
  'rollback',
  'validCheckSum',
  'tagDatabase',
  'empty',
  'output',
];

function changelogsIn(folder: Folder): string[] {
  return folder.files.filter(
    (file) => STRUCTURED.test(file) && folder.has(file, /\bdatabaseChangeLog\b/),
  );
}

/** Follows one changelog through its includes. Files go by their full paths here. */
class Walk {
  readonly seen = new Set<string>();
  readonly #folder: Folder;

  constructor(folder: Folder) {
    this.#folder = folder;
  }

  /** Liquibase runs a changeset once, however often its file is included. */
  async changelog(path: string): Promise<Script[]> {
    if (this.seen.has(path)) return [];
    this.seen.add(path);
    if (!STRUCTURED.test(path)) return sqlChangelog(this.#folder, path);
    return this.#each(await elementsOf(this.#folder, path), path, {});
  }

  async #each(
    elements: readonly Element[],
    path: string,
    outer: Element['attributes'],
  ): Promise<Script[]> {
    const scripts: Script[] = [];
    for (const element of elements)
      if (applies(element.attributes)) scripts.push(...(await this.#element(element, path, outer)));
    return scripts;
  }

  async #element(element: Element, path: string, outer: Element['attributes']): Promise<Script[]> {
    const folder = this.#folder;
    const { name, children, text } = element;
    const attributes = { ...outer, ...element.attributes };
    refuseConditional(folder, path, attributes);
    if (name === 'preConditions' || BUILDS_NOTHING.includes(name)) return [];
    if (name === 'changeSet') return this.#each(children, path, attributes);
    if (name === 'sql') return [changeScript(folder, path, { text, line: 1 }, attributes)];
    if (name === 'include') return this.changelog(this.#find(path, attributes.file, element));
    if (name === 'includeAll')
      return this.#all(this.#find(path, attributes.path, element), path, element);
    if (name !== 'sqlFile')
      folder.refuse(path, `Kit runs only the SQL of a changelog, and "${name}" is not SQL.`);
    const file = this.#find(path, attributes.path, element);
    return [changeScript(folder, file, folder.read(file), attributes)];
  }

  async #all(directory: string, path: string, { attributes }: Element): Promise<Script[]> {
    const option = ['filter', 'resourcefilter', 'resourcecomparator', 'mindepth', 'maxdepth'].find(
      (name) => name in attributes,
    );
    if (option !== undefined)
      this.#folder.refuse(path, `Kit does not follow the "${option}" of an includeAll.`);
    const scripts: Script[] = [];
    for (const file of new Folder(directory, directory).files) {
      if (
        (/\.sql$/i.test(file) || STRUCTURED.test(file)) &&
        file.endsWith(attributes.endswithfilter ?? '')
      )
        scripts.push(...(await this.changelog(join(directory, file))));
    }
    return scripts;
  }

  /** A path starts at its changelog if it says so, or else at the search path, which is some folder above. */
  #find(from: string, written = '', { attributes }: Element): string {
    const wanted = written.replace(/^classpath\*?:/, '');
    const bases = [dirname(from)];
    while (attributes.relativetochangelogfile !== 'true' && dirname(bases.at(-1)!) !== bases.at(-1))
      bases.push(dirname(bases.at(-1)!));
    const found = bases
      .map((base) => join(base, wanted))
      .find((path) => wanted !== '' && existsSync(path));
    if (found === undefined)
      this.#folder.refuse(from, `it names "${written}", which Kit cannot find.`);
    return found;
  }
}

/** Without a changelog there is an order only where names and numbers agree on one. */
function withoutChangelog(folder: Folder): Script[] {
  const files = folder.files.filter((file) => IS_SQL.test(file));
  const isClear = files.every(
    (file, at) =>
      /^\d[^/]*$/.test(file) && (at === 0 || byLeadingNumber(files[at - 1]!, file) <= 0),
  );
  if (files.length > 1 && !isClear)
    folder.refuse(
      '',
      'it has no changelog to give the order of its files. Name the changelog file instead.',
    );
  return files.flatMap((file) => sqlChangelog(folder, file));
}

/** The SQL that the main changelog leads to, in its order, for `dbms` postgresql. */
export const liquibase: Layout = {
  name: 'Liquibase',
  sharesSession: true,
  alwaysWraps: true,
  recognises: (folder) =>
    changelogsIn(folder).length > 0 ||
    folder.files.some((file) => IS_SQL.test(file) && folder.has(file, FORMATTED)),
  async plan(folder: Folder) {
    const all: { path: string; seen: ReadonlySet<string>; scripts: Script[] | Error }[] = [];
    for (const path of changelogsIn(folder).map((file) => folder.pathOf(file))) {
      const walk = new Walk(folder);
      // A changelog that the main one does not lead to may hold anything.
      const scripts = await walk.changelog(path).catch((error: Error) => error);
      all.push({ path, seen: walk.seen, scripts });
    }
    if (all.length === 0) return withoutChangelog(folder);
    const mains = all.filter(
      ({ path }) => !all.some((other) => other.path !== path && other.seen.has(path)),
    );
    const scripts = mains.toSorted((a, b) => b.seen.size - a.seen.size)[0]?.scripts;
    if (scripts instanceof Error) throw scripts;
    if (mains.length !== 1 || scripts === undefined)
      folder.refuse(
        '',
        `Kit cannot tell which changelog is the main one: ${(mains.length > 0 ? mains : all).map(({ path }) => folder.nameOf(path)).join(', ')}. Name that file instead.`,
      );
    return scripts;
  },
  leaves: (file, folder) =>
    STRUCTURED.test(file) || (folder.has(file, FORMATTED) && changelogsIn(folder).length === 0)
      ? 'spent'
      : /rollback|undo|down/i.test(file)
        ? 'undo'
        : 'unseen',
};

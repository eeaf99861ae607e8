import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { performance } from 'node:perf_hooks';
import { nearest, refuse, suggest } from '@kit/core';
import { ConfigDocument, readYaml, type Entry as Node } from '@kit/core/yaml';

export const DEFAULT_FILE = 'quarantine.yaml';

export interface Entry {
  /** Absolute. */
  file: string;
  name: string;
  reason: string;
  /** The last day on which it holds, in UTC. */
  expires: string;
  /** `file:line`, for errors. */
  source: string;
}

const KEYS = ['file', 'name', 'reason', 'expires'] as const;

function isDay(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}

function fieldsOf(
  document: ConfigDocument,
  parent: Node,
  keys: readonly string[],
): Partial<Record<string, Node>> {
  const fields = document.entries(parent);
  for (const { key, where } of fields)
    if (!keys.includes(key)) refuse(where, `there is no key "${key}".${suggest(key, keys)}`);
  return Object.fromEntries(fields.map((field) => [field.key, field]));
}

function entryOf(document: ConfigDocument, item: Node, folder: string): Entry {
  const fields = fieldsOf(document, item, KEYS);
  const [file = '', name = '', reason = '', expires = ''] = KEYS.map((key) => {
    const value = fields[key] && document.scalar(fields[key]);
    if (typeof value === 'string' && value.trim() !== '') return value;
    return refuse(item.where, `this entry needs a "${key}", as text.`);
  });
  if (!isDay(expires))
    refuse(fields.expires!.where, `"${expires}" is not a date. Write it as 2030-12-31.`);
  const path = resolve(folder, file.replaceAll('\\', '/'));
  return { file: path, name, reason, expires, source: item.where };
}

export function parseQuarantine(text: string, path: string): Entry[] {
  // Every value is text, so that a test named 1.10 or true keeps its name.
  const document = new ConfigDocument(text, path, 'failsafe');
  const { version, tests } = fieldsOf(document, document.root, ['version', 'tests']);
  if (version !== undefined && document.scalar(version) !== '1')
    refuse(version.where, 'this Kit reads version 1 only. Upgrade @kit/flaky.');
  if (tests === undefined || document.scalar(tests) === '') return [];
  const items =
    document.items(tests) ?? refuse(tests.where, '"tests" must be a list, with a dash for each.');
  return items.map((item) => entryOf(document, item, dirname(path)));
}

export function readQuarantine(path: string): Entry[] {
  return parseQuarantine(readYaml(path, path, 'Mend some of these tests.'), path);
}

/** What is wrong with an entry. `names` are the tests of its file, if that file was loaded. */
export function faultOf(
  { file, name, expires, source }: Entry,
  today: string,
  names?: readonly string[],
): string | undefined {
  if (!existsSync(file))
    return `${source}: the file of "${name}" does not exist. Correct or remove the entry.`;
  if (names !== undefined && !names.includes(name)) {
    return `${source}: its file has no test "${name}". Remove the entry, or did you mean "${nearest(name, names)}"?`;
  }
  if (expires < today)
    return `${source}: the quarantine of "${name}" expired on ${expires}. Mend the test, or set a new date.`;
  return undefined;
}

/** The date in UTC, whatever a test has done to the clock. */
export function today(): string {
  return new Date(performance.timeOrigin).toISOString().slice(0, 10);
}

import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { performance } from 'node:perf_hooks';
import { messageOf, nearest, readText, UsageError } from '@kit/core';
import { isMap, isNode, isSeq, LineCounter, parseDocument, type YAMLMap } from 'yaml';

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
const SIZE_LIMIT = 2 ** 20;

function isDay(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}

export function parseQuarantine(text: string, path: string): Entry[] {
  const lineCounter = new LineCounter();
  // Every value is text, so that a test named 1.10 or true keeps its name.
  const { contents, errors } = parseDocument(text, {
    lineCounter,
    schema: 'failsafe',
    prettyErrors: false,
  });
  const at = (node: unknown): string =>
    `${path}:${lineCounter.linePos((isNode(node) && node.range?.[0]) || 0).line}`;
  if (errors[0] !== undefined)
    throw new UsageError(
      `${path}:${lineCounter.linePos(errors[0].pos[0]).line}: ${errors[0].message}`,
    );

  function mapOf(node: unknown, keys: readonly string[]): YAMLMap {
    if (!isMap(node)) throw new UsageError(`${at(node)}: expected the keys ${keys.join(', ')}.`);
    const unknown = node.items.find(({ key }) => !keys.includes(String(key)))?.key;
    if (unknown === undefined) return node;
    const name = isNode(unknown) ? unknown.toString() : '';
    throw new UsageError(
      `${at(unknown)}: there is no key "${name}". Did you mean "${nearest(name, keys)}"?`,
    );
  }

  function entryOf(node: unknown): Entry {
    const map = mapOf(node, KEYS);
    const [file = '', name = '', reason = '', expires = ''] = KEYS.map((key) => {
      const value = map.get(key);
      if (typeof value === 'string' && value.trim() !== '') return value;
      throw new UsageError(`${at(node)}: this entry needs a "${key}", as text.`);
    });
    if (!isDay(expires))
      throw new UsageError(
        `${at(map.get('expires', true))}: "${expires}" is not a date. Write it as 2030-12-31.`,
      );
    return {
      file: resolve(dirname(path), file.replaceAll('\\', '/')),
      name,
      reason,
      expires,
      source: at(node),
    };
  }

  if (contents === null) return [];
  const top = mapOf(contents, ['version', 'tests']);
  if ((top.get('version') ?? '1') !== '1')
    throw new UsageError(
      `${at(top.get('version', true))}: this Kit reads version 1 only. Upgrade @kit/flaky.`,
    );
  const tests = top.get('tests') ?? '';
  if (tests === '') return [];
  if (!isSeq(tests)) throw new UsageError(`${at(top.get('tests', true))}: "tests" must be a list.`);
  return tests.items.map(entryOf);
}

export function readQuarantine(path: string): Entry[] {
  try {
    if (statSync(path).size > SIZE_LIMIT) throw new Error(`${path} is larger than 1 MiB.`);
    return parseQuarantine(readText(path), path);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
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

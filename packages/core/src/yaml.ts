import { statSync } from 'node:fs';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { refuse, UsageError } from './command.js';
import { messageOf } from './errors.js';
import { readText } from './text-file.js';

/** A value in the config, with the file and line of its key. */
export interface Entry {
  key: string;
  node: unknown;
  where: string;
}

const LARGEST_FILE = 1024 * 1024;
/** Aliases multiply, so the size of the file does not bound these two. */
const MOST_ENTRIES = 200_000;
const DEEPEST_MERGE = 20;

/** The text of a YAML file. `whenLarge` is the remedy for one that is over the limit. */
export function readYaml(path: string, name: string, whenLarge: string): string {
  try {
    if (statSync(path).size <= LARGEST_FILE) return readText(path, name).replaceAll('\r', '\n');
  } catch (error) {
    const isSystemError = (error as NodeJS.ErrnoException).code !== undefined;
    throw new UsageError(`${isSystemError ? `${name}: ` : ''}${messageOf(error)}`);
  }
  return refuse(name, `a config can be 1 MiB at most. ${whenLarge}`);
}

function remedyFor(line: string): string {
  if (line.includes('\u00a0')) return ' The line has a no-break space. Type a plain one.';
  return /(^\s*-?|:)\s*(\{\{|@)/.test(line) ? ' Quote text that starts with {{ or @.' : '';
}

/** A YAML file whose every value knows its line. Aliases and `<<` are followed. */
export class ConfigDocument {
  readonly root: Entry;
  readonly #lines = new LineCounter();
  readonly #targets = new Map<unknown, unknown>();
  #entries = 0;

  /** Under the schema `failsafe` every value is text, also `1.10` and `true`. */
  constructor(
    text: string,
    private readonly name: string,
    schema: 'core' | 'failsafe' = 'core',
  ) {
    // The library's own check for repeated keys takes quadratic time.
    const options = { lineCounter: this.#lines, uniqueKeys: false, prettyErrors: false, schema };
    const document = parseDocument(text, options);
    const [error] = [...document.errors, ...document.warnings];
    if (error !== undefined) {
      const line = text.split('\n')[this.#lines.linePos(error.pos[0]).line - 1] ?? '';
      const problem = error.code === 'MULTIPLE_DOCS' ? 'A config is one document' : error.message;
      refuse(this.#at(error.pos[0]), `not valid YAML. ${problem}.${remedyFor(line)}`);
    }
    const anchors = new Map<string, unknown>();
    visit(document, {
      Node: (_, node) => {
        if (isAlias(node)) this.#targets.set(node, anchors.get(node.source));
        else if (node.anchor !== undefined) anchors.set(node.anchor, node);
      },
    });
    this.root = this.#entry('the config', document.contents, `${name}:1`);
  }

  /** The entries of a map. A key with no value counts as an empty map. */
  entries({ key, node, where }: Entry, depth = 0): Entry[] {
    const isBlank = isScalar(node) && node.type === 'PLAIN' && node.source === '';
    if (node === null || isBlank || (isScalar(node) && node.value === null)) return [];
    if (!isMap(node))
      refuse(where, `${key} must be a map: lines of the form "name:", with no dash.`);
    if (depth > DEEPEST_MERGE) refuse(where, `<< is nested more than ${DEEPEST_MERGE} deep.`);
    const own = new Map<string, Entry>();
    for (const pair of node.items) {
      const at = this.#lineOf(pair.key) ?? where;
      if (!isScalar(pair.key)) refuse(at, 'a key must be plain text.');
      const name = pair.key.source ?? String(pair.key.value);
      const first = own.get(name);
      if (first) refuse(at, `"${name}" is already set at ${first.where}. Remove one of the two.`);
      own.set(name, this.#entry(name, pair.value, at));
    }
    const merged = own.get('<<');
    own.delete('<<');
    for (const source of merged === undefined ? [] : (this.items(merged) ?? [merged])) {
      for (const entry of this.entries(source, depth + 1)) {
        if (!own.has(entry.key)) own.set(entry.key, entry);
      }
    }
    return [...own.values()];
  }

  /** The items of a list, or undefined for anything else. */
  items({ key, node, where }: Entry): Entry[] | undefined {
    if (!isSeq(node)) return undefined;
    return node.items.map((item) =>
      this.#entry(`an item of ${key}`, item, this.#lineOf(item) ?? where),
    );
  }

  /** The value of a scalar, or undefined for anything else. */
  scalar({ node }: Entry): unknown {
    return isScalar(node) ? node.value : undefined;
  }

  #entry(key: string, node: unknown, where: string): Entry {
    if (++this.#entries > MOST_ENTRIES)
      refuse(where, `aliases expand to over ${MOST_ENTRIES} entries.`);
    if (!isAlias(node)) return { key, node, where };
    const target = this.#targets.get(node);
    if (target === undefined) {
      refuse(where, `there is no anchor &${node.source}. Quote text that starts with *.`);
    }
    return { key, node: target, where };
  }

  #lineOf(node: unknown): string | undefined {
    return isNode(node) && node.range ? this.#at(node.range[0]) : undefined;
  }

  #at(offset: number): string {
    return `${this.name}:${this.#lines.linePos(offset).line}`;
  }
}

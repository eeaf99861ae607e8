import { inspect, types } from 'node:util';
import { checkOptions } from '@kit/core';
import { isBadText } from './gone-bad.js';
import { parsePath, type Cursor } from './json-path.js';
import type { Secret, Text } from './tree.js';

/** A JSON path, a pattern, or either one with the name and numbering of its placeholder. */
export type Redaction =
  | string
  | RegExp
  | (({ path: string; pattern?: never } | { pattern: RegExp; path?: never }) & Placeholder);

interface Placeholder {
  /** `'id'` gives `<id-1>`. Default: the value's type for a path, and `redacted` for a pattern. */
  as?: string;
  /** `false` gives `<id>`, for values that are equal in some runs only. Default: `true`. */
  numbered?: boolean;
}

export interface PathRule extends Placeholder {
  option: 'redact' | 'unordered';
  path: string;
  hasMatched: boolean;
}

function listOf<Item>(option: string, value: readonly Item[]): readonly Item[] {
  const given: unknown = value;
  if (Array.isArray(given)) return value;
  throw new TypeError(`golden() takes an array as ${option}, but got ${inspect(value)}.`);
}

/** The `redact` and `unordered` options of one call, and the values that they have hidden. */
export class Rules {
  readonly cursors: Cursor<PathRule>[] = [];
  readonly patterns: (Placeholder & { pattern: RegExp })[] = [];
  readonly secrets = new Map<string, Secret>();

  constructor(redact: readonly Redaction[] = [], unordered: readonly string[] = []) {
    for (const rule of listOf('redact', redact)) {
      if (typeof rule === 'string') this.#addPath('redact', rule);
      else this.#add(types.isRegExp(rule) ? { pattern: rule } : rule);
    }
    for (const path of listOf('unordered', unordered)) this.#addPath('unordered', path);
  }

  #add(rule: Exclude<Redaction, string | RegExp>): void {
    checkOptions('golden', rule, ['path', 'pattern', 'as', 'numbered']);
    const { path, pattern, ...placeholder } = rule;
    if (!/^[\w-]+$/.test(placeholder.as ?? 'default')) {
      throw new TypeError(
        `A placeholder's name has only letters, digits, - and _: ${inspect(rule)}.`,
      );
    }
    if (pattern === undefined) return this.#addPath('redact', path, placeholder);
    if (path !== undefined || !types.isRegExp(pattern)) {
      throw new TypeError(
        `A redaction has either a path or a RegExp as pattern: ${inspect(rule)}.`,
      );
    }
    const everywhere = new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
    this.patterns.push({ ...placeholder, pattern: everywhere });
  }

  #addPath(option: PathRule['option'], path: unknown, placeholder?: Placeholder): void {
    if (typeof path !== 'string') {
      throw new TypeError(`${option} needs a path such as '$.id', but got ${inspect(path)}.`);
    }
    const rule = { ...placeholder, option, path, hasMatched: false };
    this.cursors.push({ rule, rest: parsePath(path) });
  }

  /** What stands for a hidden value. Equal values under one label share their number. */
  hide(identity: string, fallback: string, placeholder: Placeholder): Secret | string {
    const { as: label = fallback, numbered = true } = placeholder;
    if (!numbered) return `<${label}>`;
    const key = `${label} ${identity}`;
    if (!this.secrets.has(key)) this.secrets.set(key, { label, colour: label });
    return this.secrets.get(key)!;
  }

  /** The text with the patterns applied, if any matches. Of two that overlap, the first wins. */
  scrub(text: string): Text | undefined {
    if (this.patterns.length === 0) return undefined;
    const found = this.patterns
      .flatMap((rule) =>
        Array.from(text.matchAll(rule.pattern), ({ 0: match, index }) => ({ rule, match, index })),
      )
      .filter(({ match }) => match !== '' && !isBadText(match))
      .sort((a, b) => a.index - b.index || b.match.length - a.match.length);
    if (found.length === 0) return undefined;
    const parts: Text['parts'] = [];
    let done = 0;
    for (const { rule, match, index } of found) {
      if (index < done) continue;
      parts.push(text.slice(done, index), this.hide(JSON.stringify(match), 'redacted', rule));
      done = index + match.length;
    }
    return { kind: 'text', parts: [...parts, text.slice(done)].filter((part) => part !== '') };
  }

  /** A path that matches nothing is a typo, or hides nothing any more. */
  checkAllMatched(): void {
    const idle = this.cursors.find(({ rule }) => !rule.hasMatched)?.rule;
    if (idle === undefined) return;
    const what = idle.option === 'redact' ? 'nothing' : 'no array';
    throw new Error(
      `The path ${idle.path} in ${idle.option} matches ${what} in this value. Correct it, or remove it.`,
    );
  }
}

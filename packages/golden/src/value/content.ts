import { bytesOf } from '@kit/core/value';
import { Builder, isBytes } from './build.js';
import { settle } from './order.js';
import { Rules } from './rules.js';
import { print, textOf } from './tree.js';

export const KINDS = ['json', 'txt', 'bin'] as const;
export type Kind = (typeof KINDS)[number];

/** What a golden file holds. */
export interface Content {
  kind: Kind;
  bytes: Buffer;
}

/** git hosts refuse larger files. */
export const LARGEST_FILE = 100 * 2 ** 20;

export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Reading forgives CRLF, a BOM and UTF-16, so a text file cannot tell what looks like those. */
function fitsTextFile(text: string): boolean {
  const isWellFormed = (text as unknown as { isWellFormed(): boolean }).isWellFormed();
  return isWellFormed && !text.includes('\r') && !text.includes('\0') && !text.startsWith('\uFEFF');
}

function textContent(value: string, rules: Rules): Content {
  const scrubbed = rules.scrub(value);
  if (scrubbed !== undefined) settle(scrubbed, [...rules.secrets.values()]);
  const text = scrubbed === undefined ? value : textOf(scrubbed);
  if (fitsTextFile(text)) return { kind: 'txt', bytes: Buffer.from(text) };
  const json = JSON.stringify({ $text: linesOf(text) }, null, 2);
  return { kind: 'json', bytes: Buffer.from(`${json}\n`) };
}

function anyContent(value: unknown, rules: Rules): Content {
  if (typeof value === 'string') return textContent(value, rules);
  if (!isBytes(value)) {
    const tree = new Builder(rules).build(value);
    const json = print(settle(tree, [...rules.secrets.values()]));
    return { kind: 'json', bytes: Buffer.from(`${json}\n`) };
  }
  if (rules.patterns.length === 0) return { kind: 'bin', bytes: bytesOf(value) };
  throw new TypeError('golden() cannot redact bytes. Decode them to a string first.');
}

export function contentOf(value: unknown, rules: Rules): Content {
  if (value === undefined) {
    throw new TypeError('golden() was given undefined. To expect that, use toBeUndefined().');
  }
  const content = anyContent(value, rules);
  rules.checkAllMatched();
  if (content.bytes.length <= LARGEST_FILE) return content;
  throw new RangeError('golden() stores up to 100 MiB. Store a part of this value, or its hash.');
}

/** Parsed JSON in one spelling, whatever the layout and the order of keys in its file. */
export function canonicalJson(parsed: unknown): string {
  return `${print(new Builder(new Rules(), true).build(parsed))}\n`;
}

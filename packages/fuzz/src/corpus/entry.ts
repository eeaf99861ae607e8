import { isRecord } from '@kit/core';
import { decode } from './decode.js';
import { encode, Unstorable } from './encode.js';

const VERSION = 1;
export const LARGEST_ENTRY = 10 * 2 ** 20;
const WIDTH = 80;

/** JSON in which whatever fits on a line stays on one. */
function layOut(json: unknown, margin: string): string {
  const flat = JSON.stringify(json);
  if (typeof json !== 'object' || json === null || flat.length <= WIDTH) return flat;
  const inner = `${margin}  `;
  const isList = Array.isArray(json);
  const items = Object.entries(json).map(
    ([key, item]) => (isList ? '' : `${JSON.stringify(key)}: `) + layOut(item, inner),
  );
  return `${isList ? '[' : '{'}${inner}${items.join(`,${inner}`)}${margin}${isList ? ']' : '}'}`;
}

const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The file for a value. It is all ASCII, so that no editor can change an odd character. */
export function formatEntry(value: unknown): string {
  const json = layOut(encode(value), '\n  ').replace(/[^\n -~]/g, escape);
  const text = `{\n  "kitFuzz": ${VERSION},\n  "value": ${json}\n}\n`;
  if (text.length > LARGEST_ENTRY) throw new Unstorable('its file would be over 10 MiB.');
  return text;
}

export function parseEntry(text: string): unknown {
  const entry: unknown = JSON.parse(text);
  if (!isRecord(entry) || !Number.isInteger(entry.kitFuzz) || !('value' in entry)) {
    throw new Error(`it must have the form { "kitFuzz": ${VERSION}, "value": ... }`);
  }
  if (entry.kitFuzz === VERSION) return decode(entry.value);
  throw new Error(
    `it has format ${String(entry.kitFuzz)}, and this @kit/fuzz reads only ${VERSION}, so it may need an upgrade`,
  );
}

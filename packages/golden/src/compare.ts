import { decodeText, messageOf } from '@kit/core';
import { diffBytes } from './report/diff-bytes.js';
import { diffText } from './report/diff-text.js';
import { canonicalJson, type Content } from './value/content.js';

export interface Difference {
  /** Bounded in size, whatever the size of the values. */
  report: string;
  expected?: string;
  actual?: string;
}

type Reading = { type: 'bytes' } | { type: 'text' | 'JSON'; text: string };

const PLACEHOLDER_NUMBER = /(?<=<[\w-]{1,40})-\d+>/g;

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const conflict = /^<{7} /m.exec(text)?.index;
    const at = conflict ?? Number(/at position (\d+)/.exec(messageOf(error))?.[1]);
    const line = Number.isNaN(at) ? '' : `:${text.slice(0, at).split('\n').length}`;
    const cause = conflict === undefined ? messageOf(error) : 'it holds a merge conflict';
    throw new Error(`${file}${line}: not valid JSON: ${cause}.`, { cause: error });
  }
}

function read({ kind, bytes }: Content, file: string): Reading {
  if (kind === 'bin') return { type: 'bytes' };
  const text = decodeText(bytes, file);
  if (kind === 'txt') return { type: 'text', text };
  const parsed = parseJson(text, file);
  const lines = (parsed as { $text?: unknown } | null)?.$text;
  return Array.isArray(lines) && Object.keys(parsed as object).length === 1
    ? { type: 'text', text: lines.join('') }
    : { type: 'JSON', text: canonicalJson(parsed) };
}

/** Kit's own JSON is in the one spelling already, unless placeholders stand in its keys. */
function readValue(value: Content): Reading {
  const text = value.kind === 'json' ? value.bytes.toString() : undefined;
  const isFinal = text !== undefined && !/^\{\s+"\$text"|-\d+>/.test(text);
  return isFinal ? { type: 'JSON', text } : read(value, 'the value');
}

function hint(expected: string, actual: string): string {
  if (expected.replace(PLACEHOLDER_NUMBER, '>') !== actual.replace(PLACEHOLDER_NUMBER, '>'))
    return '';
  return (
    '\nOnly the numbers of placeholders differ: other values are equal than before. If that is ' +
    'chance, as with two times in one millisecond, give the rule { numbered: false }.'
  );
}

/** How the value differs from what `file` stores, if it does. */
export function compare(stored: Content, value: Content, file: string): Difference | undefined {
  if (stored.kind === value.kind && stored.bytes.equals(value.bytes)) return undefined;
  let expected: Reading;
  try {
    expected = read(stored, file);
  } catch (error) {
    return { report: messageOf(error) };
  }
  const actual = readValue(value);
  const change = `The file holds ${expected.type}, but the value is ${actual.type}.`;
  if (expected.type === 'bytes' || actual.type === 'bytes') {
    return {
      report: expected.type === actual.type ? diffBytes(stored.bytes, value.bytes) : change,
    };
  }
  const isSameType = expected.type === actual.type;
  if (expected.text === actual.text) return isSameType ? undefined : { report: change };
  const diff = diffText(expected.text, actual.text) + hint(expected.text, actual.text);
  return {
    report: isSameType ? diff : `${change}\n${diff}`,
    expected: expected.text,
    actual: actual.text,
  };
}

import { isUtf8 } from 'node:buffer';
import type { Node } from 'libpg-query';

let library: typeof import('libpg-query');

/** Must have resolved before anything here is called. The import alone compiles the parser, and most set-ups need none. */
export async function loadParser(): Promise<void> {
  library ??= await import('libpg-query');
  await library.loadModule();
}

export interface Parsed {
  node: Node;
  /** Byte offsets, without the closing semicolon. */
  start: number;
  end: number;
}

export interface Token {
  kind: 'word' | 'string' | 'other';
  /** A word in lower case or without its quotes, a string's content, or the text itself. */
  value: string;
  start: number;
  end: number;
}

/** SQL as text whose UTF-8 offsets equal those of `bytes`, whatever the client's encoding. */
export function textOf(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : bytes.toString('latin1').replace(/[\x80-\xff]/g, '_');
}

/** Splits SQL with Postgres's own parser. It throws on a syntax error, or on very deep nesting. */
export function parseSql(sql: string): Parsed[] {
  if (sql === '') return [];
  const size = Buffer.byteLength(sql);
  return (library.parseSync(sql).stmts ?? []).map(
    ({ stmt, stmt_location: start = 0, stmt_len }) => ({
      node: stmt as Node,
      start,
      end: stmt_len ? start + stmt_len : size,
    }),
  );
}

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** An E'' string. One that gives a character by its number is left unread. */
function escapedString(text: string): Pick<Token, 'kind' | 'value'> {
  let hasNumber = false;
  const value = text.slice(2, -1).replace(/''|\\(.)/gs, (_, letter: string = "'") => {
    hasNumber ||= /[0-7xuU]/.test(letter);
    return ESCAPES[letter] ?? letter;
  });
  return hasNumber ? { kind: 'other', value: text } : { kind: 'string', value };
}

function read(text: string): Pick<Token, 'kind' | 'value'> {
  if (text.startsWith('"')) return { kind: 'word', value: text.slice(1, -1).replaceAll('""', '"') };
  if (text.startsWith("'"))
    return { kind: 'string', value: text.slice(1, -1).replaceAll("''", "'") };
  if (/^e'/i.test(text)) return escapedString(text);
  const dollars = /^\$[^$]*\$/.exec(text)?.[0].length;
  if (dollars !== undefined) return { kind: 'string', value: text.slice(dollars, -dollars) };
  if (!/^[\p{L}_][^'"]*$/u.test(text)) return { kind: 'other', value: text };
  return { kind: 'word', value: text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) };
}

/** The tokens of SQL or PL/pgSQL without its comments, or undefined if it cannot be read. */
export function tokensOf(sql: string): Token[] | undefined {
  try {
    return library
      .scanSync(sql || ' ')
      .tokens.filter(({ text }) => !text.startsWith('--') && !text.startsWith('/*'))
      .map(({ text, start, end }) => ({ ...read(text), start, end }));
  } catch {
    return undefined;
  }
}

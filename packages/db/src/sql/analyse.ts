import { HAS_CLOCK_KEYWORD } from './clock-words.js';
import { effects, MAY_HAVE_EFFECTS } from './effects.js';
import { parseSql, textOf } from './parser.js';
import { describe, plainStatement, type Statement } from './statement.js';

const STARTS_PLAIN = /^\s*(select|insert|update|delete|with|values)\b/i;
/** Anything else that could make such a statement more than plain, or more than one. */
const NEEDS_PARSING = /;\s*\S|\binto\b(?<!insert\s+into)/i;

const CACHE_ENTRIES = 2000;
const LONGEST_CACHED = 8192;
const cache = new Map<string, Statement[]>();

/** A statement that Kit cannot read. The server decides whether it is valid. */
export function unknownStatement(text: string, size = 0): Statement {
  return {
    ...plainStatement(text, size),
    isPlain: false,
    effects: effects(['settings', 'schema']),
  };
}

function read(sql: string, size: number): Statement[] {
  const mayBeMore =
    NEEDS_PARSING.test(sql) || MAY_HAVE_EFFECTS.test(sql) || HAS_CLOCK_KEYWORD.test(sql);
  if (STARTS_PLAIN.test(sql) && !mayBeMore) return [plainStatement(sql, size)];
  try {
    const bytes = Buffer.from(sql);
    return parseSql(sql).map(({ node, start, end }) =>
      describe(node, bytes.toString('utf8', start, end), start, end),
    );
  } catch {
    return [unknownStatement(sql, size)];
  }
}

/** The statements of a query. It never throws. */
export function analyse(bytes: Buffer): Statement[] {
  const sql = textOf(bytes);
  if (sql.length > LONGEST_CACHED) return read(sql, bytes.length);
  let statements = cache.get(sql);
  if (statements === undefined) {
    if (cache.size === CACHE_ENTRIES) cache.clear();
    cache.set(sql, (statements = read(sql, bytes.length)));
  }
  return statements;
}

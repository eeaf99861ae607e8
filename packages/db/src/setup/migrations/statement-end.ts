const QUOTES = String.raw`[;()'"\\]|--|/\*|\$(?:[A-Za-z_\x80-\xff][\w\x80-\xff]*)?\$`;
const TOKEN = new RegExp(QUOTES, 'g');
/** The body of a routine may hold semicolons without quotes, between BEGIN ATOMIC and END. */
const ROUTINE_TOKEN = new RegExp(
  String.raw`${QUOTES}|(?<![\w$.\x80-\xff])(?:begin\s+atomic|case|end)(?![\w$\x80-\xff])`,
  'gi',
);
const ROUTINE = /create\s+(?:or\s+replace\s+)?(?:function|procedure)\b/iy;
const IN_A_WORD = /[\w$\x80-\xff]/;
const COMMENT_EDGE = /\/\*|\*\//g;
const STRING_EDGE = /\\[^]|''?/g;
const LINE_END = /[\r\n]/g;

export interface Dialect {
  /** With standard_conforming_strings off, a backslash escapes in every string. */
  hasEscapes: boolean;
  /** A comment that matches ends a statement that lacks its semicolon. */
  breaksAt?: RegExp;
}

function find(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** This and the like give -1 where the text ends too soon to tell. */
export function lineEnd(text: string, from: number): number {
  return find(LINE_END, text, from)?.index ?? -1;
}

export function blockCommentEnd(text: string, start: number): number {
  for (let at = start, depth = 0, edge; (edge = find(COMMENT_EDGE, text, at));) {
    at = edge.index + 2;
    if ((depth += edge[0] === '/*' ? 1 : -1) === 0) return at;
  }
  return -1;
}

function escapeStringEnd(text: string, from: number): number {
  for (let at = from, edge; (edge = find(STRING_EDGE, text, at));) {
    at = edge.index + edge[0].length;
    if (edge[0] === "'") return at;
  }
  return -1;
}

/** Where the quoted text or comment that opens with `token` at `at` ends. */
function skip(text: string, at: number, token: string, { hasEscapes }: Dialect): number {
  if (token === '--') return lineEnd(text, at);
  if (token === '/*') return blockCommentEnd(text, at);
  const before = text[at - 1] ?? '';
  if (token[0] === '$' && IN_A_WORD.test(before)) return at + 1;
  const isPrefixed = (before === 'e' || before === 'E') && !IN_A_WORD.test(text[at - 2] ?? '');
  if (token === "'" && (hasEscapes || isPrefixed)) return escapeStringEnd(text, at + 1);
  const close = text.indexOf(token, at + token.length);
  return close === -1 ? -1 : close + token.length;
}

/** Finds the end of the statement at `start` by the rules that psql uses, without parsing it. */
export function statementEnd(text: string, start: number, dialect: Dialect): number {
  const tokens = find(ROUTINE, text, start) ? ROUTINE_TOKEN : TOKEN;
  let [brackets, blocks] = [0, 0];
  for (let at = start, match; at !== -1 && (match = find(tokens, text, at));) {
    const [token] = match;
    at = match.index + token.length;
    if (token === '(') brackets++;
    else if (token === ')') brackets = Math.max(0, brackets - 1);
    else if (token === ';') {
      if (brackets + blocks === 0) return at;
    } else if (token === '\\') return match.index;
    else if (/^[a-z]/i.test(token)) {
      if (brackets === 0 && (blocks > 0 || /^b/i.test(token))) blocks += /^e/i.test(token) ? -1 : 1;
    } else {
      at = skip(text, match.index, token, dialect);
      if (token === '--' && at !== -1 && dialect.breaksAt?.test(text.slice(match.index, at)))
        return match.index;
    }
  }
  return -1;
}

import { applyEdits, type Edit } from './edits.js';
import { tokensOf, type Token } from './parser.js';
import { wordAt } from './words.js';

/** The keywords that read the clock without a function, and the type of each. */
export const CLOCK_KEYWORDS: Readonly<Record<string, string>> = {
  current_timestamp: 'timestamptz',
  localtimestamp: 'timestamp',
  current_time: 'timetz',
  localtime: 'time',
  current_date: 'date',
};

/** The words that read the transaction's start time. */
export const READS_CLOCK = [
  'now(',
  'transaction_timestamp(',
  'age(',
  'moddatetime(',
  ...Object.keys(CLOCK_KEYWORDS),
];

/** The letter before one may be that of an escape, as in `E'\nlocaltime'`. */
export const HAS_CLOCK_KEYWORD =
  /(?<!"|(?<!\\)\w)(current_(timestamp|time|date)|localtime(stamp)?)\b/i;

/** As a whole, or as an element of a range, an array, a row or JSON. */
const NOW = /^\s*now(\(\))?\s*$|^\s*(?=[[({]).*[[({,:]\s*(now|"now(\(\))?")\s*[,\])}]/is;
const DAY =
  /^\s*(today|tomorrow|yesterday)\b|^\s*(?=[[({]).*[[({,:]\s*"?(today|tomorrow|yesterday)"?\s*[,\])}]/is;

/** What a date or time type would read from the real clock, given this text. */
export function clockIn(text: string): 'time' | 'day' | undefined {
  return NOW.test(text) ? 'time' : DAY.test(text) ? 'day' : undefined;
}

/** A call of Kit's function of the same name, which gives a column the same name too. */
export function respelled(keyword: string, precision?: string): string {
  const call = `"${keyword}"()`;
  return precision === undefined
    ? call
    : `cast(${call} as ${CLOCK_KEYWORDS[keyword]}(${precision}))`;
}

function keywordEdit(tokens: readonly Token[], at: number): Edit[] {
  const { kind, value, start, end } = tokens[at]!;
  const isBare =
    kind === 'word' && end - start === value.length && Object.hasOwn(CLOCK_KEYWORDS, value);
  const isLabel = tokens[at - 1]?.value === '.' || wordAt(tokens, at - 1) === 'as';
  if (!isBare || isLabel) return [];
  const [open, precision, close] = tokens.slice(at + 1, at + 4);
  if (open?.value !== '(') return [{ start, end, text: respelled(value) }];
  const isValid =
    value !== 'current_date' && /^\d+$/.test(precision?.value ?? '') && close?.value === ')';
  return isValid ? [{ start, end: close.end, text: respelled(value, precision?.value) }] : [];
}

/** `isCode` picks the strings that hold SQL themselves. */
export function clockEdits(tokens: readonly Token[], isCode: (at: number) => boolean): Edit[] {
  return tokens.flatMap(({ kind, value, start, end }, at) => {
    if (kind !== 'string') return keywordEdit(tokens, at);
    const inner = isCode(at) ? respellBody(value) : value;
    return inner === value ? [] : [{ start, end, text: ` E'${inner.replace(/['\\]/g, '$&$&')}'` }];
  });
}

/** The strings from an EXECUTE to the end of its expression. */
export function executedStrings(tokens: readonly Token[], execute: number): number[] {
  const found: number[] = [];
  for (let at = execute + 1; at < tokens.length; at++) {
    if (tokens[at]!.kind === 'string') found.push(at);
    else if ([';', 'using', 'into', 'loop'].includes(tokens[at]!.value)) break;
  }
  return found;
}

export function allExecutedStrings(tokens: readonly Token[]): number[] {
  return tokens.flatMap((_, at) =>
    wordAt(tokens, at) === 'execute' ? executedStrings(tokens, at) : [],
  );
}

/** The body of a function or a DO block, with its keywords respelled, in what it executes too. */
export function respellBody(source: string): string {
  const tokens = (HAS_CLOCK_KEYWORD.test(source) && tokensOf(source)) || [];
  const executed = allExecutedStrings(tokens);
  return applyEdits(
    Buffer.from(source),
    clockEdits(tokens, (at) => executed.includes(at)),
  ).sql.toString();
}

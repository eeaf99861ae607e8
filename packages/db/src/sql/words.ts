import type { Token } from './parser.js';

/**
 * The words of some SQL are what it uses. Beside each name there are:
 * - `f(` for a call, and `setting x` for a setting that is read;
 * - `insert t`, `update t` and `delete t` for the rows that it writes;
 * - `lock t` where it locks rows, and `exclusive t` where it locks out even readers.
 */
export type Words = ReadonlySet<string>;

const NOT_A_COMMAND = ['for', 'key', 'on', 'or', 'before', 'after', 'of', 'do', 'then'];
const NOISE = ['into', 'from', 'table', 'if', 'exists', 'only'];

export function wordAt(tokens: readonly Token[], at: number): string {
  return tokens[at]?.kind === 'word' ? tokens[at].value : '';
}

/** The names, without their schemas, in the list that starts at `at`. */
export function namesAt(tokens: readonly Token[], at: number, noise = NOISE): string[] {
  while (noise.includes(wordAt(tokens, at))) at++;
  while (tokens[at + 1]?.value === '.') at += 2;
  return [wordAt(tokens, at), ...(tokens[at + 1]?.value === ',' ? namesAt(tokens, at + 2) : [])];
}

/** What the command at `at` does to the tables that it names. */
function usesAt(tokens: readonly Token[], at: number): string[] {
  const [before, word, next] = [-1, 0, 1].map((offset) => wordAt(tokens, at + offset));
  if (word === 'copy' || (word === 'insert' && next === 'into')) return ['insert'];
  if (word === 'merge' && next === 'into') return ['insert', 'update', 'delete', 'lock'];
  // In PL/pgSQL a command follows THEN. In MERGE, UPDATE SET does.
  if (
    word === 'update' &&
    next !== 'set' &&
    (before === 'then' || !NOT_A_COMMAND.includes(before!))
  )
    return ['update', 'lock'];
  if (word === 'delete' && next === 'from') return ['delete', 'lock'];
  if (word === 'truncate') return ['delete', 'lock', 'exclusive'];
  if ((word === 'alter' || word === 'drop') && next === 'table') return ['lock', 'exclusive'];
  if (word !== 'lock') return [];
  const end = tokens.findIndex(
    ({ value }, index) => index > at && (value === 'mode' || value === ';'),
  );
  const isWeak =
    tokens[end]?.value === 'mode' &&
    `${wordAt(tokens, end - 2)} ${wordAt(tokens, end - 1)}` !== 'access exclusive';
  return isWeak ? ['lock'] : ['lock', 'exclusive'];
}

export function wordsIn(tokens: readonly Token[]): Set<string> {
  const names = new Set(tokens.flatMap((_, at) => wordAt(tokens, at) || []));
  const words = new Set(names);
  let target = '';
  for (const [at, { kind, value }] of tokens.entries()) {
    if (kind !== 'word') continue;
    const next = wordAt(tokens, at + 1);
    if (tokens[at + 1]?.value === '(') words.add(`${value}(`);
    if (value === 'current_setting') words.add(`setting ${tokens[at + 2]?.value.toLowerCase()}`);
    const uses = usesAt(tokens, at);
    for (const name of uses.length === 0 ? [] : namesAt(tokens, at + 1))
      for (const use of uses) words.add(`${use} ${(target = name)}`);
    // An upsert updates, and SET x = DEFAULT evaluates what an insert would.
    if (value === 'do' && next === 'update') words.add(`update ${target}`).add(`lock ${target}`);
    if (value === 'default' && tokens[at - 1]?.value === '=') words.add(`insert ${target}`);
    if (value === 'for' && ['update', 'share', 'no', 'key'].includes(next))
      for (const name of names) words.add(`lock ${name}`);
  }
  return words;
}

/** The names that have this use among `words`. */
export function usedFor(use: string, words: Words): string[] {
  return [...words].flatMap((word) =>
    word.startsWith(`${use} `) ? word.slice(use.length + 1) : [],
  );
}

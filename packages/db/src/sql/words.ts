import type { Token } from './parser.js';

/**
 * The words of some SQL are what it uses. Beside each name there are:
 * - `f(` for a call, `operator +` for an operator, and `setting x` for a setting that is read;
 * - `named t` for a relation that a string names, as in `'t'::regclass`;
 * - `insert t`, `update t` and `delete t` for the rows that it writes;
 * - `lock t` where it locks rows, `whole t` for a LOCK, and `exclusive t` where it locks out even readers.
 */
export type Words = ReadonlySet<string>;

/** Stands for the computed parts of SQL that is built at run time. */
export const COMPUTED = 'kit_computed';

const NOT_A_COMMAND = ['for', 'key', 'on', 'or', 'before', 'after', 'of', 'do', 'then'];
const NOISE = ['into', 'from', 'table', 'if', 'exists', 'only'];
const DDL_NOISE = [...NOISE, 'materialized', 'foreign', 'view', 'concurrently'];
const LOCKS_OUT_READERS = /^(alter|drop|replace) (table|view|materialized|foreign)$/;
/** These do so too, but not to a table that comes next in the text. */
const LOCKS_OUT_ANY =
  /^(drop (index|trigger|rule|policy|owned)|(create|alter) (policy|rule)|(?!(delete|update) ).* cascade)$|^; (cluster|reindex)$/;
const TAKES_A_NAME = /^(to_reg(class|type)|nextval|currval|setval)$/;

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
  if (word === 'refresh' && next === 'materialized')
    return wordAt(tokens, at + 3) === 'concurrently'
      ? ['insert', 'lock']
      : ['insert', 'lock', 'exclusive'];
  if (word === 'truncate') return ['delete', 'lock', 'exclusive'];
  if (LOCKS_OUT_READERS.test(`${word} ${next}`)) return ['lock', 'exclusive'];
  if (word !== 'lock') return [];
  const end = tokens.findIndex(
    ({ value }, index) => index > at && (value === 'mode' || value === ';'),
  );
  const isWeak =
    tokens[end]?.value === 'mode' &&
    `${wordAt(tokens, end - 2)} ${wordAt(tokens, end - 1)}` !== 'access exclusive';
  return isWeak ? ['lock', 'whole'] : ['lock', 'whole', 'exclusive'];
}

/** The word of a token that is not one itself, if it has any. */
function wordOfOther(tokens: readonly Token[], at: number): string | undefined {
  const { kind, value } = tokens[at]!;
  if (kind === 'other')
    return /^[-+*/<>=~!@#%^&|`?]+$/.test(value) ? `operator ${value}` : undefined;
  if (!TAKES_A_NAME.test(wordAt(tokens, at - 2)) && wordAt(tokens, at + 2) !== 'regclass')
    return undefined;
  const name = value.slice(value.lastIndexOf('.') + 1);
  return `named ${name.startsWith('"') ? name.slice(1, -1) : name.toLowerCase()}`;
}

/** The string at `at`, if it is a whole argument. */
function literalAt(tokens: readonly Token[], at: number): string | undefined {
  const isWhole = [',', ')', '::'].includes(tokens[at + 1]?.value ?? '');
  return isWhole && tokens[at]?.kind === 'string' ? tokens[at].value : undefined;
}

export function wordsIn(tokens: readonly Token[]): Set<string> {
  const names = new Set(tokens.flatMap((_, at) => wordAt(tokens, at) || []));
  const words = new Set(names);
  let target = '';
  for (const [at, { kind, value }] of tokens.entries()) {
    if (kind !== 'word') {
      const word = wordOfOther(tokens, at);
      if (word !== undefined) words.add(word);
      continue;
    }
    const next = wordAt(tokens, at + 1);
    if (tokens[at + 1]?.value === '(') words.add(`${value}(`);
    const argument = literalAt(tokens, at + 2);
    if (value === 'current_setting') words.add(`setting ${argument?.toLowerCase() ?? COMPUTED}`);
    if (value === 'to_regclass' && argument === undefined) words.add(`named ${COMPUTED}`);
    const uses = usesAt(tokens, at);
    const noise = uses.includes('exclusive') || value === 'refresh' ? DDL_NOISE : NOISE;
    for (const name of uses.length === 0 ? [] : namesAt(tokens, at + 1, noise))
      for (const use of uses) words.add(`${use} ${(target = name)}`);
    if (LOCKS_OUT_ANY.test(`${tokens[at - 1]?.value ?? ';'} ${value}`))
      words.add(`exclusive ${COMPUTED}`);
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

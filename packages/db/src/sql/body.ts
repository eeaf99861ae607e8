import { allExecutedStrings, clockIn, executedStrings, HAS_CLOCK_KEYWORD } from './clock-words.js';
import { effects, effectsOfTokens, mergeEffects, NO_EFFECTS, type Effects } from './effects.js';
import { tokensOf, type Token } from './parser.js';
import { COMPUTED, wordAt, wordsIn, type Words } from './words.js';

/** What some code does, and what it uses. */
export interface Body {
  effects: Effects;
  words: Words;
}

export function mergeBodies(all: readonly Body[]): Body {
  if (all.length === 1) return all[0]!;
  return {
    effects: mergeEffects(all.map((each) => each.effects)),
    words: new Set(all.flatMap(({ words }) => [...words])),
  };
}

/** Code that Kit cannot read. Undoing local settings at each commit is all that can be done. */
export const OPAQUE: Body = { effects: effects(['opaque', 'settings']), words: new Set() };

const SPELLED_OUT: Record<string, string> = {
  time: 'timezone',
  schema: 'search_path',
  names: 'client_encoding',
  authorization: 'session_authorization',
};

/** The effects of a SET or RESET in a function body, whose remaining tokens start at `at`. */
function ofSet(tokens: readonly Token[], at: number): Effects {
  if (wordAt(tokens, at) === 'constraints') return effects(['constraint-modes']);
  if (wordAt(tokens, at) === 'transaction') return effects(['settings']);
  const isLocal = wordAt(tokens, at) === 'local';
  while (['local', 'session'].includes(wordAt(tokens, at))) at++;
  const parts = [wordAt(tokens, at)];
  for (; tokens[at + 1]?.value === '.'; at += 2) parts.push(wordAt(tokens, at + 2));
  const name =
    parts.includes('') || parts.join().includes(COMPUTED) || parts[0] === 'all'
      ? undefined
      : parts.join('.');
  return effects(
    ['settings'],
    [{ name: SPELLED_OUT[name ?? ''] ?? name, isLocal: String(isLocal) }],
  );
}

function ofCommand(tokens: readonly Token[], at: number): Effects {
  const word = wordAt(tokens, at);
  if (word === 'set' || word === 'reset') return ofSet(tokens, at + 1);
  // A prepared statement outlives a rollback. After a change of schema, the backend is replaced.
  if (word === 'prepare') return effects(['schema', 'inner-prepare']);
  if (['create', 'alter', 'drop'].includes(word)) return effects(['schema']);
  if (word === 'analyze' || word === 'analyse') return effects(['statistics']);
  if (word === 'lock') return effects(['table-lock']);
  if (word === 'open') return effects(['cursor']);
  return word === 'listen' ? effects(['listen']) : NO_EFFECTS;
}

const BEFORE_A_COMMAND = [';', 'begin', 'then', 'else', 'loop', 'atomic'];
const STARTS_SQL =
  /^\s*(select|insert|update|delete|merge|with|create|alter|drop|truncate|set|reset|lock|copy|call|analy[sz]e|grant|revoke|refresh|explain)\b/i;
const FORMAT_SLOT = /%(\d+\$)?-?\d*[sIL]/g;

function only(found: Effects): Body {
  return { effects: found, words: new Set() };
}

/** Whether the body itself puts the start of a statement into this variable. */
function isGivenSql(tokens: readonly Token[], variable: string): boolean {
  return tokens.some(({ value }, at) => {
    if (
      value !== variable ||
      ![...BEFORE_A_COMMAND, 'declare'].includes(tokens[at - 1]?.value ?? '')
    )
      return false;
    const next = tokens.slice(at).find((each) => each.kind === 'string' || each.value === ';');
    return STARTS_SQL.test(next?.value ?? '');
  });
}

/** CURRENT_TIMESTAMP or a relative in a string that is not respelled, and may reach an EXECUTE. */
function looseKeywords(tokens: readonly Token[]): Body {
  const respelled = allExecutedStrings(tokens);
  const isLoose = tokens.some(
    ({ kind, value }, at) =>
      kind === 'string' && HAS_CLOCK_KEYWORD.test(value) && !respelled.includes(at),
  );
  return only(effects(isLoose ? ['frozen-clock'] : []));
}

/** What the EXECUTE at `at` runs, with a placeholder for each part that is computed. */
function executedAt(tokens: readonly Token[], at: number): Body {
  const strings = executedStrings(tokens, at);
  const isSpelledOut = strings[0] === (wordAt(tokens, at + 1) === 'format' ? at + 3 : at + 1);
  const textOf = (index: number): string => tokens[index]!.value.replace(FORMAT_SLOT, COMPUTED);
  if (isSpelledOut) {
    const isJoined = (index: number): boolean =>
      tokens[index + 1]?.value === '||' && tokens[index + 2]?.kind !== 'string';
    const sql = strings.map((index) => textOf(index) + (isJoined(index) ? COMPUTED : '')).join('');
    const body = sql.trimStart().startsWith(COMPUTED) ? OPAQUE : readBody(sql);
    return sql.includes(COMPUTED) ? mergeBodies([body, looseKeywords(tokens)]) : body;
  }
  // It runs a variable, which any of the body's strings may have gone into.
  const texts = tokens.flatMap(({ kind }, index) => (kind === 'string' ? textOf(index) : []));
  if (!texts.some((text) => STARTS_SQL.test(text))) return OPAQUE;
  const { effects: found, words } = mergeBodies([
    ...texts.map((text) => readBody(text, false)),
    ...(isGivenSql(tokens, wordAt(tokens, at + 1)) ? [] : [OPAQUE]),
  ]);
  const tables = texts.some((text) => /on\s+commit/i.test(text))
    ? [{ name: undefined, onCommit: undefined }]
    : [];
  const flags = [...found.flags, ...looseKeywords(tokens).effects.flags];
  return { words, effects: effects(flags, [...found.assignments], tables) };
}

/** Reads the body of a function or DO block, and the SQL that it hands to EXECUTE. */
export function readBody(source: string, isWhole = true): Body {
  // A fragment may end inside a string.
  const tokens = tokensOf(source) ?? tokensOf(`${source}'`) ?? tokensOf(`'${source}`);
  if (tokens === undefined) return isWhole ? OPAQUE : only(NO_EFFECTS);
  const found: Body[] = [{ effects: effectsOfTokens(tokens, false), words: wordsIn(tokens) }];
  for (const [at, { kind, value }] of tokens.entries()) {
    if (at === 0 || BEFORE_A_COMMAND.includes(tokens[at - 1]!.value))
      found.push(only(ofCommand(tokens, at)));
    const isDynamic =
      wordAt(tokens, at) === 'execute' &&
      !['function', 'procedure', 'on'].includes(wordAt(tokens, at + 1));
    if (isDynamic && isWhole) found.push(executedAt(tokens, at));
    if (wordAt(tokens, at) === 'cursor') {
      const isHeld = wordAt(tokens, at + 1) === 'with' && wordAt(tokens, at + 2) === 'hold';
      found.push(only(effects([isHeld ? 'held-cursor' : 'cursor'])));
    }
    // There is no asking the server for the type of a string in a body.
    const clock = kind === 'string' ? clockIn(value) : undefined;
    if (clock !== undefined)
      found.push(only(effects([clock === 'time' ? 'frozen-clock' : 'real-clock'])));
  }
  return mergeBodies(found);
}

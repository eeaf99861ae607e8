import { tokensOf, type Token } from './parser.js';

/** What a statement may do beyond reading and writing rows. */
export type Effect =
  | 'settings'
  | 'constraint-modes'
  | 'cursor'
  | 'schema'
  | 'drop-on-commit'
  | 'empty-on-commit'
  | 'advisory-lock'
  | 'lock-attempt'
  | 'listen'
  | 'large-object'
  | 'statistics'
  | 'last-value'
  | 'reads-isolation';

/** A literal, the number of a parameter, or undefined for any other expression. */
export type Argument = string | number | undefined;

export interface Assignment {
  name: Argument;
  isLocal: Argument;
}

export interface Effects {
  flags: ReadonlySet<Effect>;
  assignments: readonly Assignment[];
}

export const NO_EFFECTS: Effects = { flags: new Set(), assignments: [] };

export function effects(flags: Effect[], assignments: Assignment[] = []): Effects {
  return { flags: new Set(flags), assignments };
}

export function mergeEffects(all: readonly Effects[]): Effects {
  const some = all.filter(({ flags }) => flags.size > 0);
  if (some.length < 2) return some[0] ?? NO_EFFECTS;
  return effects(
    some.flatMap(({ flags }) => [...flags]),
    [...new Set(some.flatMap(({ assignments }) => assignments))],
  );
}

/** Whether a custom setting, such as `app.tenant`, may come into being. Nothing undoes that. */
export function mayDefineSetting({ flags, assignments }: Effects): boolean {
  const isBuiltIn = ({ name }: Assignment): boolean =>
    typeof name === 'string' && !name.includes('.');
  return flags.has('settings') && (assignments.length === 0 || !assignments.every(isBuiltIn));
}

/** The arguments of the call whose opening bracket is at `open`. */
function argumentsAt(tokens: readonly Token[], open: number): Token[][] {
  const found: Token[][] = [[]];
  for (let at = open + 1, depth = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    const mark = token.kind === 'other' ? token.value : '';
    if (mark === '(' || mark === '[') depth++;
    else if ((mark === ')' || mark === ']') && depth-- === 0) break;
    if (mark === ',' && depth === 0) found.push([]);
    else found.at(-1)?.push(token);
  }
  return found;
}

function argumentOf([first, ...rest]: Token[] = [], hasParameters: boolean): Argument {
  const isCast = rest.length === 2 && rest[0]?.value === '::';
  if (first === undefined || (rest.length > 0 && !isCast)) return undefined;
  if (first.kind === 'string' || first.value === 'true' || first.value === 'false')
    return first.value;
  return hasParameters && /^\$\d+$/.test(first.value) ? Number(first.value.slice(1)) : undefined;
}

function ofCall(
  name: string,
  tokens: readonly Token[],
  open: number,
  hasParameters: boolean,
): Effects {
  if (name.startsWith('pg_try_advisory_')) return effects(['advisory-lock', 'lock-attempt']);
  if (name.startsWith('pg_advisory_')) return effects(['advisory-lock']);
  if (name === 'lo_open') return effects(['large-object']);
  if (name === 'currval' || name === 'lastval') return effects(['last-value']);
  if (name !== 'set_config' && name !== 'current_setting') return NO_EFFECTS;
  const [setting, , isLocal] = argumentsAt(tokens, open).map((arg) =>
    argumentOf(arg, hasParameters),
  );
  if (name === 'set_config') return effects(['settings'], [{ name: setting, isLocal }]);
  return setting === 'transaction_isolation' ? effects(['reads-isolation']) : NO_EFFECTS;
}

function wordAt(tokens: readonly Token[], at: number): string {
  return tokens[at]?.kind === 'word' ? tokens[at].value : '';
}

/** The effects that show in the expressions and clauses of a statement. */
export function effectsOfTokens(tokens: readonly Token[], hasParameters = true): Effects {
  return mergeEffects(
    tokens.map((_, at) => {
      const [word, second, third] = [
        wordAt(tokens, at),
        wordAt(tokens, at + 1),
        wordAt(tokens, at + 2),
      ];
      if (word === 'nowait' || (word === 'skip' && second === 'locked'))
        return effects(['lock-attempt']);
      if (word === 'on' && second === 'commit' && third === 'drop')
        return effects(['drop-on-commit']);
      if (word === 'on' && second === 'commit' && third === 'delete')
        return effects(['empty-on-commit']);
      return tokens[at + 1]?.value === '('
        ? ofCall(word, tokens, at + 1, hasParameters)
        : NO_EFFECTS;
    }),
  );
}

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
  const name = parts.includes('') || parts[0] === 'all' ? undefined : parts.join('.');
  return effects(
    ['settings'],
    [{ name: SPELLED_OUT[name ?? ''] ?? name, isLocal: String(isLocal) }],
  );
}

function ofCommand(tokens: readonly Token[], at: number): Effects {
  const word = wordAt(tokens, at);
  if (word === 'set' || word === 'reset') return ofSet(tokens, at + 1);
  // A prepared statement outlives a rollback. After a change of schema, the backend is replaced.
  if (['create', 'alter', 'drop', 'prepare'].includes(word)) return effects(['schema']);
  if (word === 'analyze' || word === 'analyse') return effects(['statistics']);
  if (word === 'open') return effects(['cursor']);
  return word === 'listen' ? effects(['listen']) : NO_EFFECTS;
}

export interface Body {
  effects: Effects;
  /** Every name in it, for finding the functions and tables that it uses. */
  words: ReadonlySet<string>;
}

const BEFORE_A_COMMAND = [';', 'begin', 'then', 'else', 'loop', 'atomic'];

/** Reads the body of a function or DO block, and the SQL that it hands to EXECUTE as a literal. */
export function readBody(source: string): Body {
  const tokens = tokensOf(source);
  // Not SQL, or a fragment of it. Undoing local settings at each commit is all that can be done.
  if (tokens === undefined) return { effects: effects(['settings']), words: new Set() };
  const found = [effectsOfTokens(tokens, false)];
  const words = new Set<string>();
  for (const [at, { kind, value }] of tokens.entries()) {
    if (kind === 'word') words.add(value);
    if (at === 0 || BEFORE_A_COMMAND.includes(tokens[at - 1]!.value))
      found.push(ofCommand(tokens, at));
    const executed = tokens[wordAt(tokens, at + 1) === 'format' ? at + 3 : at + 1];
    if (wordAt(tokens, at) === 'execute' && executed?.kind === 'string') {
      const inner = readBody(executed.value);
      found.push(inner.effects);
      for (const word of inner.words) words.add(word);
    } else if (kind === 'string' && /set_config|set\s+local/i.test(value)) {
      found.push(effects(['settings']));
    }
  }
  return { effects: mergeEffects(found), words };
}

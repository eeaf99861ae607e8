import { clockIn } from './clock-words.js';
import type { Token } from './parser.js';
import { COMPUTED, namesAt, wordAt } from './words.js';

/** What a statement may do beyond reading and writing rows. */
export type Effect =
  | 'settings'
  | 'constraint-modes'
  | 'cursor'
  | 'schema'
  | 'table-lock'
  | 'advisory-lock'
  | 'lock-attempt'
  | 'listen'
  | 'large-object'
  | 'statistics'
  | 'last-value'
  | 'reads-mode'
  | 'signal'
  | 'snapshot'
  | 'transaction-id'
  | 'command-id'
  | 'session-view'
  | 'other-session'
  | 'row-locker'
  /** These two are for code in a function. Kit reads the statements themselves as it parses them. */
  | 'inner-prepare'
  | 'held-cursor'
  /** It makes its transaction last, which is how a test has others meet it. */
  | 'sleep'
  /** It may ask whether its statement and its transaction began together. */
  | 'both-starts'
  /** It reads the time of the real transaction, in a way that cannot be respelled. */
  | 'frozen-clock'
  /** It reads the real clock or day, which is wrong only once Kit's has been moved. */
  | 'real-clock'
  /** It has a string such as 'now', which may or may not be read as a time. */
  | 'clock-text'
  /** It runs code that Kit cannot read. */
  | 'opaque';

/** A literal, the number of a parameter, or undefined for any other expression. */
export type Argument = string | number | undefined;

export interface Assignment {
  name: Argument;
  isLocal: Argument;
}

export type OnCommit = 'drop' | 'empty' | 'keep';

/** A CREATE TABLE. What is undefined is computed at run time. */
export interface NewTable {
  name: string | undefined;
  onCommit: OnCommit | undefined;
}

export interface Effects {
  flags: ReadonlySet<Effect>;
  assignments: readonly Assignment[];
  tables: readonly NewTable[];
}

export const NO_EFFECTS: Effects = { flags: new Set(), assignments: [], tables: [] };

export function effects(
  flags: Effect[],
  assignments: Assignment[] = [],
  tables: NewTable[] = [],
): Effects {
  return { flags: new Set(flags), assignments, tables };
}

export function mergeEffects(all: readonly Effects[]): Effects {
  const some = all.filter(({ flags }) => flags.size > 0);
  if (some.length < 2) return some[0] ?? NO_EFFECTS;
  return effects(
    some.flatMap(({ flags }) => [...flags]),
    [...new Set(some.flatMap(({ assignments }) => assignments))],
    some.flatMap(({ tables }) => tables),
  );
}

/** Whether a custom setting, such as `app.tenant`, may come into being. Nothing undoes that. */
export function mayDefineSetting({ flags, assignments }: Effects): boolean {
  const isBuiltIn = ({ name }: Assignment): boolean =>
    typeof name === 'string' && !name.includes('.');
  return flags.has('settings') && (assignments.length === 0 || !assignments.every(isBuiltIn));
}

const CALLS: [RegExp, ...Effect[]][] = [
  [/^pg_try_advisory_/, 'advisory-lock', 'lock-attempt'],
  [/^pg_advisory_/, 'advisory-lock'],
  [/^lo_open$/, 'large-object'],
  [/^(currval|lastval)$/, 'last-value'],
  [/^(txid_current|pg_current_xact_id)(_if_assigned)?$/, 'transaction-id'],
  [
    /^((txid|pg)_current_snapshot|txid_status|pg_xact_(status|commit_timestamp\w*)|pg_last_committed_xact)$/,
    'snapshot',
  ],
  [/^(pg_backend_pid|pg_blocking_pids|setseed|pg_stat_get_\w+)$/, 'session-view'],
  [/^dblink/, 'other-session'],
  [/^(query_to_xml\w*|crosstab\d?)$/, 'opaque'],
  [/^pg_sleep(_for)?$/, 'sleep'],
  [/^pg_sleep_until$/, 'sleep', 'real-clock'],
  [/^uuid_generate_v1(mc)?$/, 'real-clock'],
];
const SESSION_VIEW = /^(pg_(locks|cursors|prepared_statements|stat(io)?_\w+))$/;

/** A statement without any of these has no effects. It is a shortcut, so it may match too much. */
export const MAY_HAVE_EFFECTS =
  /pg_|set_config|nowait|\bskip\b|lo_open|currval|lastval|transaction_(isolation|deferrable)|txid_|setseed|dblink|query_to_xml|crosstab|uuidv7|uuid_generate_v1|statement_timestamp|\b(cmin|cmax|xmin|xmax)\b|['$"]\s*(now|today|tomorrow|yesterday)\b|[[({,:]\s*(now|today|tomorrow|yesterday)(?!\()\b/i;
const TRANSACTION_START = ['now', 'transaction_timestamp', 'current_timestamp'];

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
  if (first.value.includes(COMPUTED)) return undefined;
  if (first.kind === 'string' || first.value === 'true' || first.value === 'false')
    return first.value;
  return hasParameters && /^\$\d+$/.test(first.value) ? Number(first.value.slice(1)) : undefined;
}

function ofCall(tokens: readonly Token[], at: number, hasParameters: boolean): Effects {
  const name = wordAt(tokens, at);
  const [, ...flags] = CALLS.find(([pattern]) => pattern.test(name)) ?? [];
  if (flags.length > 0) return effects(flags as Effect[]);
  if (name === 'statement_timestamp')
    return effects(
      tokens.some(({ value }) => TRANSACTION_START.includes(value)) ? ['both-starts'] : [],
    );
  if (!/^(set_config|current_setting|pg_(cancel|terminate)_backend|age|uuidv7)$/.test(name))
    return NO_EFFECTS;
  const args = argumentsAt(tokens, at + 1);
  const first = args[0]?.map(({ value }) => value).join('') ?? '';
  const [setting, , isLocal] = args.map((arg) => argumentOf(arg, hasParameters));
  if (name === 'set_config') return effects(['settings'], [{ name: setting, isLocal }]);
  if (name === 'current_setting')
    return effects(/^transaction_(isolation|deferrable)$/i.test(first) ? ['reads-mode'] : []);
  if (name === 'age') return effects(/\bxm(in|ax)$/.test(first) ? ['snapshot'] : []);
  if (name === 'uuidv7') return effects(first === '' ? [] : ['real-clock']);
  return effects(first === 'pg_backend_pid()' ? [] : ['signal']);
}

/** The CREATE at `at`, if it makes a table. */
function ofCreate(tokens: readonly Token[], at: number): Effects {
  while (['global', 'local', 'temp', 'temporary', 'unlogged'].includes(wordAt(tokens, at + 1)))
    at++;
  if (wordAt(tokens, at + 1) !== 'table') return NO_EFFECTS;
  const [name] = namesAt(tokens, at + 2, ['if', 'not', 'exists']);
  let onCommit: OnCommit = 'keep';
  for (; at < tokens.length && tokens[at]!.value !== ';'; at++) {
    if (wordAt(tokens, at) !== 'on' || wordAt(tokens, at + 1) !== 'commit') continue;
    const action = wordAt(tokens, at + 2);
    onCommit = action === 'drop' ? 'drop' : action === 'delete' ? 'empty' : 'keep';
  }
  return effects(['schema'], [], [{ name: name?.includes(COMPUTED) ? undefined : name, onCommit }]);
}

/** The effects that show in the expressions and clauses of a statement. */
export function effectsOfTokens(tokens: readonly Token[], hasParameters = true): Effects {
  return mergeEffects(
    tokens.map(({ kind, value }, at) => {
      if (kind === 'string' && clockIn(value) !== undefined) return effects(['clock-text']);
      if (kind !== 'word') return NO_EFFECTS;
      if (value === 'nowait' || (value === 'skip' && wordAt(tokens, at + 1) === 'locked'))
        return effects(['lock-attempt']);
      if (value === 'create') return ofCreate(tokens, at);
      if (value === 'update' && namesAt(tokens, at + 1)[0] === 'pg_settings')
        return effects(['settings'], [{ name: undefined, isLocal: 'false' }]);
      if (tokens[at + 1]?.value === '(') return ofCall(tokens, at, hasParameters);
      if (value === 'cmin' || value === 'cmax') return effects(['command-id']);
      // After an upsert it tells an insert from an update, and that holds.
      if (value === 'xmax' && !tokens.some((each) => each.value === 'conflict'))
        return effects(['row-locker']);
      if (value === 'pg_settings') return effects(['reads-mode']);
      if (
        value === 'into' &&
        /^temp(orary)?$/.test(wordAt(tokens, at + 1)) &&
        wordAt(tokens, at - 1) !== 'insert'
      )
        return effects(['schema']);
      return SESSION_VIEW.test(value) ? effects(['session-view']) : NO_EFFECTS;
    }),
  );
}

import type { Node, VariableSetStmt } from 'libpg-query';
import { actionOf, type Action } from './actions.js';
import { mergeBodies, OPAQUE, readBody, type Body } from './body.js';
import { clockEdits, HAS_CLOCK_KEYWORD } from './clock-words.js';
import type { Edit } from './edits.js';
import {
  effects,
  effectsOfTokens,
  mergeEffects,
  NO_EFFECTS,
  type Effect,
  type Effects,
} from './effects.js';
import { tokensOf, type Token } from './parser.js';
import { wordAt, wordsIn, type Words } from './words.js';

/** One statement, and all that the proxy needs to know of it. */
export interface Statement {
  text: string;
  /** Byte offsets in the query that it came in. */
  start: number;
  end: number;
  /** A query or a write, which leaves no state in the session unless `effects` says so. */
  isPlain: boolean;
  takesSnapshot: boolean;
  /** A SET, RESET or SHOW. */
  isAboutSettings?: boolean;
  /** What makes it read Kit's clock, if it has keywords such as CURRENT_TIMESTAMP. Offsets are in `text`. */
  clockEdits?: Edit[];
  effects: Effects;
  action?: Action;
  /** The command that Postgres complains of when it stands outside a transaction block. */
  needsBlock?: { command: string; severity: 'ERROR' | 'WARNING' };
  /** The name in PREPARE, EXECUTE or DEALLOCATE, and its byte offsets in `text`. */
  prepared?: { verb: string; name: string; start: number; end: number };
  /** The whole database that it drops or alters, and the name of one that it brings about. */
  database?: { changes?: string; makes?: string };
  /** Filled on first use by `wordsOf`. */
  words?: Words;
}

const PLAIN = ['SelectStmt', 'InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt'];
const NO_SNAPSHOT = [
  ...['TransactionStmt', 'LockStmt', 'VariableSetStmt', 'VariableShowStmt', 'ConstraintsSetStmt'],
  ...['FetchStmt', 'ListenStmt', 'NotifyStmt', 'UnlistenStmt', 'CheckPointStmt'],
];
const KEEPS_SCHEMA = [
  ...PLAIN,
  ...NO_SNAPSHOT,
  ...['CallStmt', 'ClosePortalStmt', 'CopyStmt', 'DeallocateStmt', 'DeclareCursorStmt', 'DoStmt'],
  ...['DiscardStmt', 'ExecuteStmt', 'ExplainStmt', 'PrepareStmt', 'TruncateStmt'],
];
/** Definitions that run what they hold. Others, such as CREATE VIEW, only store it. */
const RUNS_ITS_PARTS = [...KEEPS_SCHEMA, 'CreateTableAsStmt', 'RefreshMatViewStmt'];
const EFFECT_OF_TYPE: Record<string, Effect> = {
  VacuumStmt: 'statistics',
  ConstraintsSetStmt: 'constraint-modes',
  LockStmt: 'table-lock',
};
const CHARACTERISTICS = ['isolation', 'read_only', 'deferrable'].map(
  (mode) => `default_transaction_${mode}`,
);
const ONLY_READS_A_MODE =
  /^select (pg_catalog \. )?current_setting \( transaction_(?<mode>isolation|deferrable) \)( as)?( \w+)?$/;

/** A statement that is known to be plain without parsing it. */
export function plainStatement(text: string, end: number): Statement {
  return { text, start: 0, end, isPlain: true, takesSnapshot: true, effects: NO_EFFECTS };
}

function effectsOfSet({ kind, name = '', is_local }: VariableSetStmt): Effects {
  const names =
    kind === 'VAR_RESET_ALL'
      ? []
      : kind !== 'VAR_SET_MULTI'
        ? [name]
        : name === 'SESSION CHARACTERISTICS'
          ? CHARACTERISTICS
          : [];
  return effects(
    ['settings'],
    names.map((each) => ({ name: each, isLocal: String(is_local === true) })),
  );
}

function blockNeedOf(node: Node): Statement['needsBlock'] {
  if ('LockStmt' in node) return { command: 'LOCK TABLE', severity: 'ERROR' };
  if ('DeclareCursorStmt' in node) return { command: 'DECLARE CURSOR', severity: 'ERROR' };
  if ('ConstraintsSetStmt' in node) return { command: 'SET CONSTRAINTS', severity: 'WARNING' };
  if (!('VariableSetStmt' in node)) return undefined;
  if (node.VariableSetStmt.name === 'TRANSACTION')
    return { command: 'SET TRANSACTION', severity: 'WARNING' };
  return node.VariableSetStmt.is_local ? { command: 'SET LOCAL', severity: 'WARNING' } : undefined;
}

/** The statement that EXPLAIN or CREATE TABLE AS wraps, or the statement itself. */
function innermost(node: Node): Node {
  const inner =
    'ExplainStmt' in node
      ? node.ExplainStmt.query
      : 'CreateTableAsStmt' in node && node.CreateTableAsStmt.query;
  return inner ? innermost(inner) : node;
}

function preparedOf(node: Node, tokens: readonly Token[]): Statement['prepared'] {
  const inner = innermost(node);
  const [verb, name] =
    'PrepareStmt' in inner
      ? ['prepare', inner.PrepareStmt.name]
      : 'ExecuteStmt' in inner
        ? ['execute', inner.ExecuteStmt.name]
        : ['deallocate', 'DeallocateStmt' in inner ? inner.DeallocateStmt.name : undefined];
  if (name === undefined) return undefined;
  const token =
    verb === 'deallocate'
      ? tokens.at(-1)
      : tokens[tokens.findIndex(({ value }) => value === verb) + 1];
  return token && { verb, name, start: token.start, end: token.end };
}

function databaseOf(node: Node): Statement['database'] {
  if ('CreatedbStmt' in node) return { makes: node.CreatedbStmt.dbname };
  if ('DropdbStmt' in node) return { changes: node.DropdbStmt.dbname };
  if ('AlterDatabaseStmt' in node) return { changes: node.AlterDatabaseStmt.dbname };
  if ('AlterDatabaseSetStmt' in node) return { changes: node.AlterDatabaseSetStmt.dbname };
  if ('RenameStmt' in node && node.RenameStmt.renameType === 'OBJECT_DATABASE')
    return { changes: node.RenameStmt.subname, makes: node.RenameStmt.newname };
  if ('AlterOwnerStmt' in node && node.AlterOwnerStmt.objectType === 'OBJECT_DATABASE') {
    const { object } = node.AlterOwnerStmt;
    return { changes: object && 'String' in object ? object.String.sval : undefined };
  }
  return undefined;
}

export function wordsOf(statement: Statement): Words {
  return (statement.words ??= wordsIn(tokensOf(statement.text) ?? []));
}

/** Whether the token at `at` is the code of a DO block or of a new function, in a language that Kit reads. */
function isCodeAt(type: string, tokens: readonly Token[], at: number): boolean {
  const language = tokens.findLastIndex((_, index) => wordAt(tokens, index) === 'language');
  if (language !== -1 && !/^(sql|plpgsql)$/i.test(tokens[language + 1]?.value ?? '')) return false;
  if (type === 'DoStmt') return at !== language + 1 && tokens[at]?.kind === 'string';
  return type === 'CreateFunctionStmt' && wordAt(tokens, at - 1) === 'as';
}

function bodyOf(node: Node, type: string, tokens: readonly Token[]): Body {
  if (type === 'DoStmt') {
    const code = tokens.find((_, at) => isCodeAt(type, tokens, at));
    return code === undefined ? OPAQUE : readBody(code.value);
  }
  if ('VariableShowStmt' in node)
    return {
      effects: NO_EFFECTS,
      words: new Set([`setting ${node.VariableShowStmt.name?.toLowerCase()}`]),
    };
  if ('VariableSetStmt' in node)
    return { effects: effectsOfSet(node.VariableSetStmt), words: new Set() };
  const words = wordsIn(tokens);
  const found = effectsOfTokens(tokens);
  if (RUNS_ITS_PARTS.includes(type)) return { effects: found, words };
  // A definition only stores its expressions, but it reads their literals at once.
  const flags: Effect[] = found.flags.has('clock-text') ? ['schema', 'clock-text'] : ['schema'];
  return {
    effects: effects(flags, [], type === 'CreateStmt' ? [...found.tables] : []),
    words: namesAmong(words),
  };
}

/** The words of a statement that calls nothing and writes no rows. */
function namesAmong(words: Words): Words {
  return new Set([...words].filter((word) => !/\($|^(insert|update|delete|setting) /.test(word)));
}

export function describe(node: Node, text: string, start: number, end: number): Statement {
  const type = Object.keys(node)[0] ?? '';
  const tokens = tokensOf(text) ?? [];
  const inner = innermost(node);
  const makesTable = 'SelectStmt' in inner && inner.SelectStmt.intoClause !== undefined;
  const mode =
    tokens.length < 10
      ? ONLY_READS_A_MODE.exec(tokens.map(({ value }) => value).join(' '))?.groups?.mode
      : undefined;
  const body = mode === undefined ? bodyOf(node, type, tokens) : mergeBodies([]);
  const edits = HAS_CLOCK_KEYWORD.test(text)
    ? clockEdits(tokens, (at) => isCodeAt(type, tokens, at))
    : [];
  return {
    ...plainStatement(text, end),
    start,
    isPlain: PLAIN.includes(type) && !makesTable && mode === undefined,
    isAboutSettings: type.startsWith('Variable'),
    takesSnapshot: !NO_SNAPSHOT.includes(type),
    action: mode === undefined ? actionOf(node) : { kind: 'show-mode', mode },
    needsBlock: blockNeedOf(node),
    prepared: preparedOf(node, tokens),
    database: databaseOf(node),
    clockEdits: edits.length > 0 ? edits : undefined,
    words: body.words,
    effects: mergeEffects([
      body.effects,
      effects(type in EFFECT_OF_TYPE ? [EFFECT_OF_TYPE[type]!] : []),
      makesTable || !KEEPS_SCHEMA.includes(type) ? effects(['schema']) : NO_EFFECTS,
    ]),
  };
}

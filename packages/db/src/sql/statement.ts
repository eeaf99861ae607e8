import type { Node, VariableSetStmt } from 'libpg-query';
import { actionOf, type Action } from './actions.js';
import {
  effects,
  effectsOfTokens,
  mergeEffects,
  NO_EFFECTS,
  readBody,
  type Effects,
} from './effects.js';
import { tokensOf, type Token } from './parser.js';

/** One statement, and all that the proxy needs to know of it. */
export interface Statement {
  text: string;
  /** Byte offsets in the query that it came in. */
  start: number;
  end: number;
  /** A query or a write, which leaves no state in the session unless `effects` says so. */
  isPlain: boolean;
  takesSnapshot: boolean;
  /** Whether it may hold a lock on something that another connection can see. */
  mayLock: boolean;
  effects: Effects;
  action?: Action;
  /** The command that Postgres complains of when it stands outside a transaction block. */
  needsBlock?: { command: string; severity: 'ERROR' | 'WARNING' };
  /** The name in PREPARE, EXECUTE or DEALLOCATE, and its byte offsets in `text`. */
  prepared?: { verb: string; name: string; start: number; end: number };
  /** The whole database that it drops or alters, and the name of one that it brings about. */
  database?: { changes?: string; makes?: string };
  /** The names in it. Filled on first use by `wordsOf`. */
  words?: ReadonlySet<string>;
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
const RUNS_ITS_PARTS = [...KEEPS_SCHEMA, 'CreateStmt', 'CreateTableAsStmt'];
const CHARACTERISTICS = ['isolation', 'read_only', 'deferrable'].map(
  (mode) => `default_transaction_${mode}`,
);
const MAY_LOCK = /\b(update|delete|share|lock|truncate)\b|advisory/i;
const ONLY_READS_ISOLATION =
  /^select (pg_catalog \. )?current_setting \( transaction_isolation \)( as)?( \w+)?$/;

/** A statement that is known to be plain without parsing it. */
export function plainStatement(text: string, end: number): Statement {
  const mayLock = MAY_LOCK.test(text);
  return { text, start: 0, end, isPlain: true, takesSnapshot: true, mayLock, effects: NO_EFFECTS };
}

function effectsOfSet({ kind, name = '', is_local }: VariableSetStmt): Effects {
  const names =
    kind !== 'VAR_SET_MULTI' ? [name] : name === 'SESSION CHARACTERISTICS' ? CHARACTERISTICS : [];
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

function wordsIn(tokens: readonly Token[]): Set<string> {
  return new Set(tokens.filter(({ kind }) => kind === 'word').map(({ value }) => value));
}

export function wordsOf(statement: Statement): ReadonlySet<string> {
  return (statement.words ??= wordsIn(tokensOf(statement.text) ?? []));
}

export function describe(node: Node, text: string, start: number, end: number): Statement {
  const type = Object.keys(node)[0] ?? '';
  const tokens = RUNS_ITS_PARTS.includes(type) ? (tokensOf(text) ?? []) : [];
  const makesTable = 'SelectStmt' in node && node.SelectStmt.intoClause !== undefined;
  const bodies =
    'DoStmt' in node
      ? tokens.filter(({ kind }) => kind === 'string').map(({ value }) => readBody(value))
      : [];
  const onlyReadsIsolation =
    tokens.length < 10 && ONLY_READS_ISOLATION.test(tokens.map(({ value }) => value).join(' '));
  return {
    ...plainStatement(text, end),
    start,
    isPlain: PLAIN.includes(type) && !makesTable && !onlyReadsIsolation,
    takesSnapshot: !NO_SNAPSHOT.includes(type),
    action: onlyReadsIsolation ? { kind: 'show-isolation' } : actionOf(node),
    needsBlock: blockNeedOf(node),
    prepared: preparedOf(node, tokens),
    database: databaseOf(node),
    words: new Set([...wordsIn(tokens), ...bodies.flatMap(({ words }) => [...words])]),
    effects: mergeEffects([
      onlyReadsIsolation ? NO_EFFECTS : effectsOfTokens(tokens),
      ...bodies.map((body) => body.effects),
      'VariableSetStmt' in node ? effectsOfSet(node.VariableSetStmt) : NO_EFFECTS,
      'VacuumStmt' in node ? effects(['statistics']) : NO_EFFECTS,
      'ConstraintsSetStmt' in node ? effects(['constraint-modes']) : NO_EFFECTS,
      makesTable || !KEEPS_SCHEMA.includes(type) ? effects(['schema']) : NO_EFFECTS,
    ]),
  };
}

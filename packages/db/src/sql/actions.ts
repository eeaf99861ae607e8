import type { Node, TransactionStmt, VariableSetStmt } from 'libpg-query';

export interface Modes {
  isolation?: string;
  readOnly?: boolean;
  deferrable?: boolean;
}

/** What the proxy must do about a statement, where forwarding it is not enough. */
export type Action =
  | { kind: 'begin'; tag: string; modes: Modes }
  | { kind: 'commit' | 'rollback'; chain: boolean }
  | { kind: 'savepoint' | 'release' | 'rollback-to'; name: string }
  | { kind: 'set-transaction'; modes: Modes }
  /** Without a name, RESET ALL. */
  | { kind: 'reset'; name?: string; isLocal?: boolean }
  | { kind: 'show-mode'; mode: string }
  | { kind: 'deallocate-all' | 'discard-all' | 'discard-temp' }
  | { kind: 'refuse'; what: string; why: string; mode?: 'clone' };

const LEVELS = ['read uncommitted', 'read committed', 'repeatable read', 'serializable'];
const NEVER_COMMITS = 'this test runs in a transaction that never commits';

export const LISTEN: Action & { kind: 'refuse' } = {
  kind: 'refuse',
  what: 'LISTEN',
  why: `${NEVER_COMMITS}, so no notification would arrive`,
};

export const HELD_CURSOR: Action & { kind: 'refuse' } = {
  kind: 'refuse',
  what: 'A cursor WITH HOLD',
  why: `it is filled at commit, and ${NEVER_COMMITS}`,
};

/** Reads a boolean as Postgres does, in text or in binary form. */
export function booleanOf(text: string): boolean | undefined {
  if (text === '\x01' || /^\s*(t|tr|tru|true|y|ye|yes|on|1)\s*$/i.test(text)) return true;
  if (text === '\0' || /^\s*(f|fa|fal|fals|false|n|no|of|off|0)\s*$/i.test(text)) return false;
  return undefined;
}

function constantOf(node: Node | undefined): string {
  const constant = node !== undefined && 'A_Const' in node ? node.A_Const : {};
  return constant.sval?.sval ?? String(constant.ival?.ival ?? 0);
}

function modeOf(name: string | undefined, value: string): Modes | undefined {
  if (name === 'transaction_isolation') {
    return LEVELS.includes(value.toLowerCase()) ? { isolation: value.toLowerCase() } : undefined;
  }
  const flag = booleanOf(value);
  if (flag === undefined) return undefined;
  if (name === 'transaction_read_only') return { readOnly: flag };
  return name === 'transaction_deferrable' ? { deferrable: flag } : undefined;
}

function modesOf(options: Node[] = []): Modes {
  return options.reduce<Modes>(
    (modes, option) => ({
      ...modes,
      ...('DefElem' in option && modeOf(option.DefElem.defname, constantOf(option.DefElem.arg))),
    }),
    {},
  );
}

function ofTransaction({
  kind,
  options,
  chain = false,
  savepoint_name: name = '',
}: TransactionStmt): Action {
  switch (kind) {
    case 'TRANS_STMT_BEGIN':
      return { kind: 'begin', tag: 'BEGIN', modes: modesOf(options) };
    case 'TRANS_STMT_START':
      return { kind: 'begin', tag: 'START TRANSACTION', modes: modesOf(options) };
    case 'TRANS_STMT_COMMIT':
      return { kind: 'commit', chain };
    case 'TRANS_STMT_ROLLBACK':
      return { kind: 'rollback', chain };
    case 'TRANS_STMT_SAVEPOINT':
      return { kind: 'savepoint', name };
    case 'TRANS_STMT_RELEASE':
      return { kind: 'release', name };
    case 'TRANS_STMT_ROLLBACK_TO':
      return { kind: 'rollback-to', name };
    default:
      return { kind: 'refuse', what: 'Two-phase commit', why: NEVER_COMMITS };
  }
}

function ofSet({ kind, name, args, is_local: isLocal }: VariableSetStmt): Action | undefined {
  if (kind === 'VAR_RESET_ALL') return { kind: 'reset' };
  if (kind === 'VAR_RESET' || kind === 'VAR_SET_DEFAULT') {
    return { kind: 'reset', name: name?.toLowerCase(), isLocal };
  }
  if (name === 'TRANSACTION SNAPSHOT') {
    return {
      kind: 'refuse',
      what: 'SET TRANSACTION SNAPSHOT',
      why: 'all connections share one transaction',
    };
  }
  if (name === 'TRANSACTION') return { kind: 'set-transaction', modes: modesOf(args) };
  const modes = args?.length === 1 ? modeOf(name?.toLowerCase(), constantOf(args[0])) : undefined;
  return modes && { kind: 'set-transaction', modes };
}

const CURSOR_WITH_HOLD = 0x20;

export function actionOf(node: Node): Action | undefined {
  if ('TransactionStmt' in node) return ofTransaction(node.TransactionStmt);
  if ('VariableSetStmt' in node) return ofSet(node.VariableSetStmt);
  if ('ListenStmt' in node) return LISTEN;
  if ('AlterDatabaseSetStmt' in node || 'AlterRoleSetStmt' in node) {
    return {
      kind: 'refuse',
      what: 'A setting for later connections',
      why: NEVER_COMMITS,
      mode: 'clone',
    };
  }
  const shown = 'VariableShowStmt' in node ? node.VariableShowStmt.name?.toLowerCase() : '';
  const mode = /^transaction_(isolation|deferrable)$/.exec(shown ?? '')?.[1];
  if (mode !== undefined) return { kind: 'show-mode', mode };
  if ('DeallocateStmt' in node && node.DeallocateStmt.isall) return { kind: 'deallocate-all' };
  if ('DiscardStmt' in node && node.DiscardStmt.target === 'DISCARD_ALL')
    return { kind: 'discard-all' };
  if ('DiscardStmt' in node && node.DiscardStmt.target === 'DISCARD_TEMP')
    return { kind: 'discard-temp' };
  if ('DeclareCursorStmt' in node && (node.DeclareCursorStmt.options ?? 0) & CURSOR_WITH_HOLD) {
    return HELD_CURSOR;
  }
  return undefined;
}

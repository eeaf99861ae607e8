import { mergeBodies, type Body } from '../sql/body.js';
import { mayDefineSetting, NO_EFFECTS, type Effect, type Effects } from '../sql/effects.js';
import type { Statement } from '../sql/statement.js';
import { typeOf, type Frame } from '../wire/frames.js';
import { sqlError } from '../wire/messages.js';
import { clockParameters, clockTextIn } from './clock-text.js';
import type { Connection } from './connection.js';
import { emulate, NO_TRANSACTION, onlyInBlocks } from './emulate.js';
import { exchange, type Request } from './exchange.js';
import { checkEffects, checkWords, CLOCK_AS_TEXT, frozenClock, note } from './limits.js';
import { assignedNames, capture, doubtfulSetting, NO_SETTINGS } from './settings.js';
import type { Transaction } from './transaction.js';

/** Knex, for one, asks for the server's version before it sets the search path. */
const EARLY_STATEMENTS = 5;
const ONE_CACHE =
  'Its connections take turns at writing, and a sequence has a CACHE. Its values rise here, where each connection would have a range of its own.';
const LEAVES_A_FAILED_TRANSACTION = ['commit', 'rollback', 'rollback-to'];
const USES_A_SEQUENCE = /^(insert|update|delete) |^(nextval|setval|currval|lastval)\($|^discard$/;
/** What stays in the transaction without a write, and would be lost if it stepped aside. */
const PINS: Effect[] = [
  'advisory-lock',
  'table-lock',
  'large-object',
  'constraint-modes',
  'opaque',
];
/** What ends at a commit, or may. */
const LEAVES_STATE: Effect[] = ['settings', 'cursor', 'schema', 'large-object', 'constraint-modes'];

/** A PREPARE only stores its statement, and an EXECUTE runs that one. */
function reachOf(connection: Connection, { schema }: Transaction, statement: Statement): Body {
  const { prepared } = statement;
  const { routines } = schema.catalog;
  const own = routines.reachOf(statement);
  if (prepared?.verb === 'prepare') return { ...own, effects: NO_EFFECTS };
  const executed =
    prepared?.verb === 'execute' ? connection.statements.get(prepared.name) : undefined;
  return executed === undefined ? own : mergeBodies([own, routines.reachOf(executed)]);
}

/** Whether a statement can go to the backend without waiting for those before it. */
export function isRoutine(
  connection: Connection,
  transaction: Transaction,
  statement: Statement,
  bind?: Frame,
): boolean {
  const { routines } = transaction.schema.catalog;
  return (
    statement.isPlain &&
    routines.effectsOf(statement).flags.size === 0 &&
    clockParameters(bind).length === 0 &&
    checkWords(connection, transaction, () => routines.reachOf(statement).words) === undefined
  );
}

/** Called just before a statement is sent. */
export function account(
  connection: Connection,
  transaction: Transaction,
  statement: Statement,
): void {
  const { shared } = connection;
  connection.statementCount++;
  transaction.hasSnapshot ||= statement.takesSnapshot;
  transaction.statements.add(statement);
  if (statement.prepared?.verb === 'execute')
    transaction.statements.add(connection.statements.get(statement.prepared.name) ?? statement);
  if (shared.sequenceUser === connection || transaction.hasFailed || statement.action !== undefined)
    return;

  // What currval() knows belongs to one connection at a time. The first has it without a look.
  if (shared.sequenceUser !== undefined) {
    const { effects, words } = reachOf(connection, transaction, statement);
    const mayUseAny = effects.flags.has('opaque') || effects.flags.has('schema');
    if (!mayUseAny && ![...words].some((word) => USES_A_SEQUENCE.test(word))) return;
    if (connection.hasLostSequences && transaction.schema.catalog.hasCachedSequence)
      note(connection, ONE_CACHE);
    shared.sequenceUser.hasLostSequences = true;
    connection.sendOwn('discard sequences');
  }
  shared.sequenceUser = connection;
}

/** Runs a statement on the backend, and then learns what it did to the session. */
async function runAndFollow(
  connection: Connection,
  transaction: Transaction,
  request: Request,
  effects: Effects,
  names: string[],
): Promise<void> {
  const { shared } = connection;
  const { flags } = effects;
  const { prepared } = request.statement;
  if (flags.has('advisory-lock')) await shared.advisoryLocks.switchTo(connection);
  // Only a SET is sure to run. If anything else leaves a local value as it was, it may not have.
  const shadowed = request.statement.isAboutSettings
    ? []
    : names.filter((name) => transaction.localSettings.has(name));
  const locals =
    shadowed.length === 0 ? NO_SETTINGS : await capture(shared.backend, shadowed, NO_SETTINGS);

  // The client must not take the statement for done before the checks below have passed.
  let last: Frame | undefined;
  const sink = connection.answers(request.locate);
  const holdLast = (answer: Frame): void => {
    if (last !== undefined) sink(last);
    last = 'Cs'.includes(typeOf(answer)) ? answer : undefined;
    if (last === undefined) sink(answer);
  };
  if (!(await exchange(connection, request.message, holdLast))) return;

  if (prepared?.verb === 'prepare')
    connection.statements.set(prepared.name, { ...request.statement, prepared: undefined });
  if (flags.has('advisory-lock')) await shared.advisoryLocks.check();
  if (names.length > 0) {
    connection.hasEarlySet ||= connection.statementCount <= EARLY_STATEMENTS;
    const before = transaction.state.settings;
    const settings = await capture(shared.backend, names, before);
    const doubtful = [...locals].find(
      ([name, value]) => settings.get(name) === value && before.get(name) !== value,
    );
    if (doubtful !== undefined) throw doubtfulSetting(doubtful[0]);
    transaction.state = { ...transaction.state, settings };
  }
  if ((flags.has('schema') || flags.has('opaque')) && !shared.isSpoiled)
    await transaction.followSchema(effects);
  if (last !== undefined) sink(last);
}

/** Notes the settings that a statement may make, and gives those that outlast the transaction. */
function accountSettings(
  connection: Connection,
  transaction: Transaction,
  { bind }: Request,
  effects: Effects,
): string[] {
  const { session, local } = assignedNames(effects.assignments, bind);
  for (const name of local) transaction.localSettings.add(name);
  for (const name of [...session, ...local]) connection.define(name);
  connection.shared.hasCustomSettings ||= mayDefineSetting(effects);
  return session;
}

/** Runs one statement of the application so that it means what it would in a session of its own. */
export async function runStatement(
  connection: Connection,
  transaction: Transaction,
  request: Request,
): Promise<void> {
  const { shared } = connection;
  const { statement, message, bind, locate } = request;
  const { action, needsBlock } = statement;
  if (isRoutine(connection, transaction, statement, bind)) {
    account(connection, transaction, statement);
    return shared.backend.send(message, connection.answers(locate));
  }

  // What follows depends on how the statements before it went.
  await shared.backend.drain();
  if (connection.hasError) return;
  if (transaction.hasFailed && !LEAVES_A_FAILED_TRANSACTION.includes(action?.kind ?? '')) {
    // The server has the last word where it can: a syntax error comes first.
    if (action === undefined) return shared.backend.send(message, connection.answers(locate));
    throw sqlError(
      '25P02',
      'current transaction is aborted, commands ignored until end of transaction block',
    );
  }
  if (needsBlock !== undefined && !transaction.isBlock && action?.kind !== 'refuse') {
    if (needsBlock.severity === 'ERROR')
      throw sqlError(NO_TRANSACTION, onlyInBlocks(needsBlock.command));
    connection.warn(NO_TRANSACTION, onlyInBlocks(needsBlock.command));
  }
  const reach = reachOf(connection, transaction, statement);
  const { effects } = reach;
  const { flags } = effects;
  const names = accountSettings(connection, transaction, request, effects);
  const refusal = checkWords(connection, transaction, () => reach.words);
  if (refusal !== undefined) throw refusal;
  checkEffects(connection, transaction, reach);
  if ((flags.has('clock-text') || bind !== undefined) && !transaction.hasFailed) {
    const readAs = await clockTextIn(shared.backend, statement, bind, shared.shift !== 0);
    if (readAs === 'time') throw frozenClock();
    if (readAs === 'text') note(connection, CLOCK_AS_TEXT);
  }

  account(connection, transaction, statement);
  transaction.isPinned ||= PINS.some((flag) => flags.has(flag));
  transaction.hasSlept ||= flags.has('sleep');
  transaction.openedLargeObjects ||= flags.has('large-object');
  transaction.hasSetConstraints ||= flags.has('constraint-modes');
  transaction.leftState ||= statement.isPlain
    ? LEAVES_STATE.some((flag) => flags.has(flag))
    : !/^(begin|commit|rollback|savepoint|release)/.test(action?.kind ?? '');
  shared.hasNewStatistics ||= flags.has('statistics');
  if (action === undefined) await runAndFollow(connection, transaction, request, effects, names);
  else await emulate(connection, transaction, action, request);
}

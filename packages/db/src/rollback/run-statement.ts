import { LISTEN } from '../sql/actions.js';
import { mayDefineSetting, mergeEffects, NO_EFFECTS, type Effects } from '../sql/effects.js';
import { effectsWith } from '../sql/routines.js';
import type { Statement } from '../sql/statement.js';
import { typeOf, type Frame } from '../wire/frames.js';
import { sqlError } from '../wire/messages.js';
import { readCatalog } from './catalog.js';
import type { Connection } from './connection.js';
import { emulate, NO_TRANSACTION, onlyInBlocks } from './emulate.js';
import { exchange } from './exchange.js';
import { contendedLock, ONE_BACKEND, Refusal } from './refusal.js';
import { capture, sessionNames } from './settings.js';
import { adopt, foreignName, foreignRefusal } from './temporary.js';
import type { Transaction } from './transaction.js';

export interface Request {
  statement: Statement;
  /** The Query or Execute that runs it on the backend. */
  message: Frame;
  bind?: Frame;
  /** How far its text lies from where the client put it, in characters. */
  shift?: number;
}

/** Knex, for one, asks for the server's version before it sets the search path. */
const EARLY_STATEMENTS = 5;
const MAY_DRAW_AN_ID = /insert|nextval|setval|copy|merge/i;
const LEAVES_A_FAILED_TRANSACTION = ['commit', 'rollback', 'rollback-to'];

function effectsOf(connection: Connection, { state }: Transaction, statement: Statement): Effects {
  const { prepared } = statement;
  if (prepared?.verb === 'prepare') return NO_EFFECTS;
  const own = effectsWith(state.catalog.routines, statement);
  const executed =
    prepared?.verb === 'execute' ? connection.statements.get(prepared.name) : undefined;
  return executed === undefined
    ? own
    : mergeEffects([own, effectsWith(state.catalog.routines, executed)]);
}

/** Whether a statement can go to the backend without waiting for those before it. */
export function isRoutine(
  connection: Connection,
  transaction: Transaction,
  statement: Statement,
): boolean {
  return (
    statement.isPlain &&
    effectsOf(connection, transaction, statement).flags.size === 0 &&
    foreignName(transaction.state.temporaries, connection, statement) === undefined
  );
}

export function account(
  connection: Connection,
  transaction: Transaction,
  statement: Statement,
): void {
  connection.statementCount++;
  transaction.hasSnapshot ||= statement.takesSnapshot;
  transaction.holdsLocks ||= statement.mayLock;
  if (connection.shared.lastWriter !== connection && MAY_DRAW_AN_ID.test(statement.text)) {
    connection.shared.lastWriter = connection;
  }
}

function refuseUnfaithful(
  connection: Connection,
  transaction: Transaction,
  statement: Statement,
  { flags }: Effects,
): void {
  const { lastWriter, prepared } = connection.shared;
  const foreign = foreignName(transaction.state.temporaries, connection, statement);
  if (foreign !== undefined) throw foreignRefusal(foreign);
  if (flags.has('listen')) throw new Refusal(LISTEN.what, LISTEN.why);
  if (flags.has('lock-attempt') && transaction.wasContended) throw contendedLock();
  if (
    flags.has('last-value') &&
    (lastWriter ?? connection) !== connection &&
    !MAY_DRAW_AN_ID.test(statement.text)
  ) {
    throw new Refusal("currval() or lastval() after another connection's insert", ONE_BACKEND);
  }
  if (
    flags.has('reads-isolation') &&
    transaction.isolation !== prepared.defaults.get('default_transaction_isolation')
  ) {
    throw new Refusal(
      'Reading the isolation level inside an expression',
      'Kit can answer only SHOW transaction_isolation',
    );
  }
}

async function followSchema(
  connection: Connection,
  transaction: Transaction,
  effects: Effects,
): Promise<void> {
  const { backend } = connection.shared;
  const { state } = transaction;
  const catalog = await readCatalog(backend);
  // An earlier commit may have told the backend that every constraint is immediate.
  const added = catalog.deferred.filter((name) => !state.catalog.deferred.includes(name));
  if (added.length > 0 && !transaction.hasSetConstraints)
    await backend.run([`set constraints ${added.join(', ')} deferred`]);
  transaction.state = {
    ...state,
    catalog,
    temporaries: adopt(state.temporaries, catalog, connection, effects),
  };
}

/** Runs a statement on the backend, and then learns what it did to the session. */
async function runAndFollow(
  connection: Connection,
  transaction: Transaction,
  request: Request,
  effects: Effects,
): Promise<void> {
  const { shared } = connection;
  const { flags } = effects;
  const { prepared } = request.statement;
  const names = sessionNames(effects.assignments, request.bind);
  if (flags.has('advisory-lock')) await shared.advisoryLocks.switchTo(connection);

  // The client must not take the statement for done before the checks below have passed.
  let last: Frame | undefined;
  const sink = connection.answers(request.shift);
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
    transaction.state = {
      ...transaction.state,
      settings: await capture(shared.backend, names, transaction.state.settings),
    };
  }
  if (flags.has('schema') && !shared.isSpoiled) {
    transaction.hasChangedSchema = shared.hasChangedSchema = true;
    await followSchema(connection, transaction, effects);
  }
  if (last !== undefined) sink(last);
}

/** Runs one statement of the application so that it means what it would in a session of its own. */
export async function runStatement(
  connection: Connection,
  transaction: Transaction,
  request: Request,
): Promise<void> {
  const { shared } = connection;
  const { statement, message, shift } = request;
  const { action, needsBlock } = statement;
  if (isRoutine(connection, transaction, statement)) {
    account(connection, transaction, statement);
    return shared.backend.send(message, connection.answers(shift));
  }

  // What follows depends on how the statements before it went.
  await shared.backend.drain();
  if (connection.hasError) return;
  if (transaction.hasFailed && !LEAVES_A_FAILED_TRANSACTION.includes(action?.kind ?? '')) {
    // The server has the last word where it can: a syntax error comes first.
    if (action === undefined) return shared.backend.send(message, connection.answers(shift));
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
  const effects = effectsOf(connection, transaction, statement);
  refuseUnfaithful(connection, transaction, statement, effects);
  account(connection, transaction, statement);
  transaction.holdsLocks ||= effects.flags.has('advisory-lock');
  transaction.openedLargeObjects ||= effects.flags.has('large-object');
  shared.hasNewStatistics ||= effects.flags.has('statistics');
  transaction.hasSetConstraints ||= effects.flags.has('constraint-modes');
  transaction.leftState ||= !/^(begin|commit|rollback|savepoint|release)/.test(action?.kind ?? '');
  shared.hasCustomSettings ||= mayDefineSetting(effects);
  if (action === undefined) await runAndFollow(connection, transaction, request, effects);
  else await emulate(connection, transaction, action, request);
}

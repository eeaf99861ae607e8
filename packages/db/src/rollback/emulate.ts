import type { Action } from '../sql/actions.js';
import { typeOf } from '../wire/frames.js';
import { close, dataRow, sqlError } from '../wire/messages.js';
import type { Connection } from './connection.js';
import { exchange, type Request } from './exchange.js';
import { Refusal } from './refusal.js';
import { assign, FORGET_SETTINGS, reset } from './settings.js';
import { drop, readSchema } from './temporary.js';
import type { Transaction } from './transaction.js';

export const NO_TRANSACTION = '25P01';
const SAVEPOINT_COMMANDS = {
  savepoint: 'SAVEPOINT',
  release: 'RELEASE SAVEPOINT',
  'rollback-to': 'ROLLBACK TO SAVEPOINT',
};

export function onlyInBlocks(command: string): string {
  return `${command} can only be used in transaction blocks`;
}

async function end(
  connection: Connection,
  transaction: Transaction,
  kind: 'commit' | 'rollback',
  chain: boolean,
): Promise<void> {
  if (!transaction.isExplicit) {
    if (chain) throw sqlError(NO_TRANSACTION, onlyInBlocks(`${kind.toUpperCase()} AND CHAIN`));
    connection.warn(NO_TRANSACTION, 'there is no transaction in progress');
  }
  const how = transaction.hasFailed ? 'rollback' : kind;
  const modes = transaction.modesToChain;
  await connection.endTransaction(how);
  if (chain) await (await connection.enter()).chainFrom(modes);
  connection.complete(how.toUpperCase());
}

async function deallocateAll(connection: Connection): Promise<void> {
  for (const name of connection.names.all()) connection.shared.backend.send(close('S', name));
  connection.statements.clear();
  await connection.shared.backend.drain();
}

async function discardTemporaries(connection: Connection, transaction: Transaction): Promise<void> {
  const { backend } = connection.shared;
  const { schema } = transaction;
  const isOwn = ({ owner }: { owner: object }): boolean => owner === connection;
  // DROP needs the owner's rights, and DISCARD TEMP none, but it would take the others' too.
  const isAlone = [...schema.temporaries.values()].every(isOwn);
  if (isAlone) await backend.run(['discard temp']);
  const left = await (isAlone ? readSchema(backend, schema) : drop(backend, schema, isOwn));
  transaction.state = { ...transaction.state, schema: left };
}

async function discardAll(connection: Connection, transaction: Transaction): Promise<void> {
  const { shared } = connection;
  if (transaction.isBlock)
    throw sqlError('25001', 'DISCARD ALL cannot run inside a transaction block');
  if (transaction.isPipelined)
    throw sqlError('25001', 'DISCARD ALL cannot be executed within a pipeline');
  await deallocateAll(connection);
  await shared.backend.run([
    ...FORGET_SETTINGS,
    ...(shared.sequenceUser === connection ? ['discard sequences'] : []),
  ]);
  await discardTemporaries(connection, transaction);
  connection.hasLostSequences = false;
  shared.advisoryLocks.forget(connection);
  transaction.state = { ...transaction.state, settings: connection.initial };
  await connection.endTransaction('commit');
}

/** Carries out a statement that would mean something else if it went to the backend as it is. */
export async function emulate(
  connection: Connection,
  transaction: Transaction,
  action: Action,
  { message, locate }: Request,
): Promise<void> {
  switch (action.kind) {
    case 'begin':
      if (transaction.isExplicit)
        connection.warn('25001', 'there is already a transaction in progress');
      await transaction.setModes(action.modes);
      transaction.isExplicit = true;
      return connection.complete(action.tag);
    case 'commit':
    case 'rollback':
      return end(connection, transaction, action.kind, action.chain);
    case 'savepoint':
    case 'release':
    case 'rollback-to':
      if (!transaction.isExplicit)
        throw sqlError(NO_TRANSACTION, onlyInBlocks(SAVEPOINT_COMMANDS[action.kind]));
      if (await exchange(connection, message, connection.answers(locate, true))) {
        transaction.trackSavepoint(action.kind, action.name);
      }
      return;
    case 'set-transaction':
      await transaction.setModes(action.modes);
      return connection.complete('SET');
    case 'show-mode': {
      const deferrable = transaction.isDeferrable ? 'on' : 'off';
      const row = dataRow(action.mode === 'isolation' ? transaction.isolation : deferrable);
      const sink = connection.answers(locate);
      await exchange(connection, message, (answer) => sink(typeOf(answer) === 'D' ? row : answer));
      return;
    }
    case 'reset': {
      if (!(await exchange(connection, message, connection.answers(locate)))) return;
      const { settings, restored } = reset(
        transaction.state.settings,
        connection.initial,
        action.name,
      );
      if (action.name === undefined) transaction.stamp.renew();
      if (restored.size > 0) await connection.shared.backend.run(assign(restored));
      if (!action.isLocal) transaction.state = { ...transaction.state, settings };
      return;
    }
    case 'deallocate-all':
      await deallocateAll(connection);
      return connection.complete('DEALLOCATE ALL');
    case 'discard-temp':
      await discardTemporaries(connection, transaction);
      return connection.complete('DISCARD TEMP');
    case 'discard-all':
      await discardAll(connection, transaction);
      return connection.complete('DISCARD ALL');
    case 'refuse':
      throw new Refusal(action.what, action.why, action.mode);
  }
}

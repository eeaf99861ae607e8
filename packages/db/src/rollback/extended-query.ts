import { analyse, unknownStatement } from '../sql/analyse.js';
import { NO_EFFECTS } from '../sql/effects.js';
import { plainStatement, wordsOf, type Statement } from '../sql/statement.js';
import { Fields, frame, ProtocolError, typeOf, type Frame } from '../wire/frames.js';
import { bind, close, execute, parse, SYNC } from '../wire/messages.js';
import type { Connection } from './connection.js';
import { account, isRoutine, runStatement } from './run-statement.js';
import { foreignTemporary } from './temporary.js';

interface Unnamed {
  statement: Statement;
  parse: Frame;
}

/** Stands for a statement or portal that Kit has not seen made. The server will know. */
const UNSEEN: Statement = { ...unknownStatement(''), effects: NO_EFFECTS, takesSnapshot: false };
const EMPTY: Statement = { ...plainStatement('', 0), takesSnapshot: false };

const AFTER_BIND = Buffer.concat([frame('D', 'P'), execute(''), SYNC]);

/** The size of an unnamed Bind with Describe, Execute and Sync behind it, or 0 if that is not next. */
function restOfQuery(bytes: Buffer): number {
  if (bytes.length < 7 || typeOf(bytes) !== 'B' || bytes.readUInt16BE(5) !== 0) return 0;
  const start = 1 + bytes.readUInt32BE(1);
  const end = start + AFTER_BIND.length;
  return start >= 7 && end <= bytes.length && AFTER_BIND.compare(bytes, start, end) === 0 ? end : 0;
}

/** Handles Parse, Bind, Describe, Execute and Close. It forwards them without waiting where it can. */
export class ExtendedQuery {
  readonly #connection: Connection;
  /** The unnamed statement if all that was sent succeeds, and as far as the server has confirmed. */
  #unnamed: Unnamed | undefined;
  #confirmed: Unnamed | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  handle(message: Frame): Promise<void> {
    const fields = new Fields(message);
    const type = typeOf(message);
    if (type === 'P')
      return this.#parse(message, fields.string(), fields.terminated(), fields.rest());
    if (type === 'B') return this.#bind(message, fields.string(), fields.string(), fields.rest());
    if (type === 'E') return this.#execute(message, fields.string(), fields.int32());
    const target = fields.bytes(1).toString();
    if (target !== 'S' && target !== 'P') throw new ProtocolError('Describe and Close take S or P');
    return this.#describeOrClose(message, target, fields.string());
  }

  /**
   * The short way for what most queries are: Parse, Bind, Describe, Execute and Sync, all unnamed
   * and all here, of a statement that needs no care. They go to the backend as one request.
   * Gives false, having done nothing, for anything else.
   */
  async trySendWhole(message: Frame): Promise<boolean> {
    const connection = this.#connection;
    const { backend, journal } = connection.shared;
    const end = message.indexOf(0, 6);
    // An error that is still on its way would have the server skip part of the request.
    if (message[5] !== 0 || end === -1 || (connection.hasTurn && backend.isPending)) return false;
    const [statement = EMPTY] = analyse(message.subarray(6, end));
    const rest = connection.peer.peekIf(restOfQuery);
    if (rest === undefined || statement.clockEdits !== undefined) return false;
    connection.lastSql = statement.text;
    const transaction = await connection.enterUnstamped([statement]);
    const isWhole = isRoutine(connection, transaction, statement, rest);
    transaction.stamp.give(isWhole);
    if (!isWhole) return false;

    connection.peer.skip(rest.length);
    transaction.hasOpenPortal = false;
    connection.portals.set('', { statement, bind: rest });
    journal.record(statement.text, rest);
    account(connection, transaction, statement);
    this.#confirmed = undefined;
    const sink = connection.answers();
    const whole = Buffer.concat([message, rest]);
    backend.send(
      whole,
      (answer) => {
        if (typeOf(answer) === '1') this.#confirmed = { statement, parse: message };
        sink(answer);
      },
      'S',
    );
    return true;
  }

  /** Called when all answers are in. A simple query destroys the unnamed statement. */
  settle(afterQuery: boolean): void {
    this.#unnamed = this.#confirmed = afterQuery ? undefined : this.#confirmed;
  }

  async #parse(message: Frame, name: string, sql: Buffer, types: Buffer): Promise<void> {
    const connection = this.#connection;
    const { names, statements, shared } = connection;
    const [statement = EMPTY] = analyse(sql);
    connection.lastSql = statement.text;
    const transaction = await connection.enter();
    const refusal = foreignTemporary(transaction.schema, connection, () => wordsOf(statement));
    if (refusal !== undefined) throw refusal;
    transaction.hasSnapshot ||= statement.isPlain && statement.takesSnapshot;

    const alias = names.onBackend(name);
    const { sql: text, locate } = connection.rewrite(sql, statement, statement.start);
    const sent = alias === name && text === sql ? message : parse(alias, text, types);
    const sink = connection.answers(locate);
    const unnamed = name === '' ? (this.#unnamed = { statement, parse: sent }) : undefined;
    const isTaken = name !== '' && statements.has(name);
    if (name !== '' && !isTaken) statements.set(name, statement);
    shared.backend.send(sent, (answer) => {
      const type = typeOf(answer);
      if (type === 'E') shared.journal.record(statement.text);
      if (name === '' && type !== 'N') this.#confirmed = type === '1' ? unnamed : undefined;
      else if (type === '1') statements.set(name, statement);
      sink(answer);
    });
    // Only the server knows whether the older statement of this name is still there.
    if (isTaken) await shared.backend.drain();
  }

  async #bind(message: Frame, portal: string, name: string, rest: Buffer): Promise<void> {
    const connection = this.#connection;
    const statement =
      (name === '' ? this.#unnamed?.statement : connection.statements.get(name)) ?? UNSEEN;
    connection.lastSql = statement.text;
    // A portal with a name outlasts the statement, so it cannot be made on a borrowed turn.
    const transaction = await connection.enter(portal === '' ? statement : UNSEEN);
    transaction.leftState ||= portal !== '';
    transaction.hasOpenPortal ||= portal === '';
    connection.portals.set(portal, { statement, bind: message });
    connection.shared.journal.record(statement.text, message);
    if (name === '') this.#restoreUnnamed();
    const alias = connection.names.onBackend(name);
    connection.shared.backend.send(
      alias === name ? message : bind(portal, alias, rest),
      connection.answers(),
    );
  }

  async #execute(message: Frame, name: string, rowLimit: number): Promise<void> {
    const connection = this.#connection;
    const { statement = UNSEEN, bind } = connection.portals.get(name) ?? {};
    const transaction = await connection.enter(statement);
    this.#dropStalePortal(name);
    if (name === '' && rowLimit === 0) transaction.hasOpenPortal = false;
    await runStatement(connection, transaction, { statement, message, bind });
    transaction.isPipelined = true;
  }

  async #describeOrClose(message: Frame, target: 'S' | 'P', name: string): Promise<void> {
    const connection = this.#connection;
    const { backend } = connection.shared;
    const type = typeOf(message);
    await connection.enter();
    const sink = connection.answers();
    if (target === 'P') {
      this.#dropStalePortal(name);
      return backend.send(message, sink);
    }
    const closing = type === 'C' ? connection.statements.get(name) : undefined;
    if (name === '' && type === 'C') this.#unnamed = this.#confirmed = backend.unnamed = undefined;
    else if (name === '') this.#restoreUnnamed();
    backend.send(frame(type, target + connection.names.onBackend(name)), (answer) => {
      if (closing !== undefined && connection.statements.get(name) === closing)
        connection.statements.delete(name);
      sink(answer);
    });
  }

  /** Kit's own statements and other connections use the unnamed statement too. */
  #restoreUnnamed(): void {
    const { backend } = this.#connection.shared;
    const own = this.#unnamed?.parse;
    if (own !== undefined && own === backend.unnamed) return;
    const sink = this.#connection.answers();
    backend.unnamed = undefined;
    backend.send(own ?? close('S', ''), (answer) => typeOf(answer) === 'E' && sink(answer));
  }

  /** The backend's unnamed portal may be left from a transaction that the client has ended. */
  #dropStalePortal(name: string): void {
    if (name === '' && !this.#connection.portals.has(''))
      this.#connection.shared.backend.send(close('P', ''));
  }
}

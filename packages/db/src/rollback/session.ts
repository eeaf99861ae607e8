import { messageOf, now, sleep } from '@kit/core';
import { ProtocolError, typeOf, type Frame } from '../wire/frames.js';
import { FLUSH, noticeFields, sqlError, WireError } from '../wire/messages.js';
import type { Guest } from '../proxy/guest.js';
import { Connection } from './connection.js';
import { ExtendedQuery } from './extended-query.js';
import { makeWay } from './make-way.js';
import { Refusal } from './refusal.js';
import type { SharedBackend } from './shared-backend.js';
import { simpleQuery } from './simple-query.js';

const CANCEL_EVERY_MS = 25;
const CANCEL_LIMIT_MS = 2000;

/** Reads one client's messages in order, and sees that each gets its answer. */
export class Session {
  readonly connection: Connection;
  readonly #guest: Guest;
  readonly #shared: SharedBackend;
  readonly #extended: ExtendedQuery;
  /** What it is doing now. A test's end waits for this. */
  #work: Promise<void> | undefined;

  constructor(guest: Guest, shared: SharedBackend) {
    this.#guest = guest;
    this.#shared = shared;
    this.connection = new Connection(guest.peer, shared, guest.settings);
    this.#extended = new ExtendedQuery(this.connection);
    this.connection.onWanted = () => void this.#makeWay();
  }

  get isBusy(): boolean {
    return (
      this.#work !== undefined ||
      this.connection.hasTurn ||
      this.connection.transaction !== undefined
    );
  }

  async serve(): Promise<void> {
    const { connection } = this;
    const { peer } = connection;
    try {
      await this.#do(() => this.#welcome());
      for (
        let message: Frame | undefined;
        (message = await peer.next()) && typeOf(message) !== 'X';
      ) {
        const current = message;
        await this.#do(() => this.#handle(current));
        if (connection.hasTurn && this.#shared.turns.hasWaiters) await this.#makeWay();
        if (connection.hasTurn && this.#shared.backend.out.isFull)
          await this.#shared.backend.out.hasRoom();
      }
    } finally {
      connection.hasLeft = true;
      await this.#do(() => this.#letGo());
      this.#shared.advisoryLocks.forget(connection);
    }
  }

  /** Stops what the client has running or open, and fails what it has sent, with `error`. */
  async interrupt(error: WireError): Promise<void> {
    const { connection } = this;
    const { backend, turns } = this.#shared;
    connection.interrupted = error;
    connection.peer.wake();
    turns.dismiss(connection, error);
    const stopped = (async () => {
      while (this.#work !== undefined) await this.#work.catch(() => undefined);
      await this.#do(() => this.#letGo());
      return true;
    })();
    if (connection.hasTurn) backend.resume();
    const deadline = now() + CANCEL_LIMIT_MS;
    while (!(await Promise.race([stopped, sleep(CANCEL_EVERY_MS)]))) {
      if (now() > deadline) backend.close();
      else if (connection.hasTurn && connection.transaction && backend.isPending)
        await backend.cancel();
    }
    if (!connection.peer.hasUnread) connection.interrupted = undefined;
  }

  async #do(action: () => Promise<void>, isActivity = true): Promise<void> {
    while (this.#work !== undefined) await this.#work.catch(() => undefined);
    try {
      await (this.#work = action());
    } finally {
      this.#work = undefined;
      if (isActivity) this.connection.lastActive = now();
    }
  }

  async #welcome(): Promise<void> {
    const { connection } = this;
    const { backend, turns } = this.#shared;
    const { settings, peer } = this.#guest;
    try {
      if (settings.size > 0 && this.#shared.closed === undefined) {
        await connection.enter();
        await connection.endTransaction('commit');
      }
    } catch (error) {
      // Bad settings fail the login, as they would. If the backend is not to be had, they fail the first query.
      const code = error instanceof WireError ? noticeFields(error.frame).get('C') : undefined;
      if (!(error instanceof Refusal)) peer.close(code ?? '08006', messageOf(error));
    }
    this.#guest.welcome(backend.pid, connection.parametersAtLogin(), () => {
      turns.dismiss(connection, sqlError('57014', 'canceling statement due to user request'));
      const isRunning =
        connection.hasTurn && connection.transaction !== undefined && !connection.isResting;
      if (isRunning && backend.isPending) void backend.cancel();
    });
    if (connection.hasTurn) turns.pass();
  }

  #makeWay(): Promise<void> {
    const { connection } = this;
    const { turns } = this.#shared;
    return this.#do(async () => {
      if (connection.hasTurn && connection.isResting && turns.hasWaiters && !turns.isLent)
        await makeWay(connection).catch((error: unknown) => this.#giveUp(error));
    }, false);
  }

  async #handle(message: Frame): Promise<void> {
    const { connection } = this;
    const { backend } = this.#shared;
    const type = typeOf(message);
    const isSimple = type === 'Q' || type === 'F';
    connection.isResting = false;
    if (!'QFPBDECSHdcf'.includes(type))
      throw new ProtocolError(`there is no message of type ${message[0]}`);
    if (isSimple && connection.hasTurn && backend.isPending)
      await backend.drain().catch((error) => this.#report(error));
    if (connection.hasError && type !== 'S') return;
    let isLast = isSimple || type === 'S';
    try {
      if (isSimple) await simpleQuery(connection, message);
      else if (type === 'P' && (await this.#extended.trySendWhole(message))) isLast = true;
      else if ('PBDEC'.includes(type)) await this.#extended.handle(message);
      else if (type === 'H' && connection.hasTurn) backend.out.add(FLUSH);
    } catch (error) {
      await this.#report(error);
    }
    if (!isLast) return;
    if (connection.hasTurn) await this.#finish().catch((error) => this.#report(error));
    else if (!connection.transaction?.isExplicit) connection.dropTransaction();
    this.#extended.settle(type === 'Q');
    connection.ready();
    if (connection.hasTurn && this.#shared.turns.isLent)
      await connection.stepAside().catch((error) => this.#giveUp(error));
    if (!connection.hasTurn && !connection.peer.hasUnread) connection.interrupted = undefined;
  }

  /** Ends the transaction of a statement that stood on its own. */
  async #finish(): Promise<void> {
    const { connection } = this;
    const shared = this.#shared;
    await shared.backend.settle();
    await shared.backend.cancelling;
    if (shared.backend.status === 'I' && shared.mark !== 'absent') shared.escaped();
    if (shared.isSpoiled && shared.closed !== undefined) throw shared.closed;
    const { transaction, interrupted } = connection;
    if (transaction === undefined) return;
    if (interrupted !== undefined) connection.fail(interrupted);
    if (!transaction.isExplicit)
      return connection.endTransaction(transaction.hasFailed ? 'rollback' : 'commit');
    // An error of Kit's own must fail the backend's transaction too.
    if (transaction.hasFailed && shared.backend.status !== 'E') await transaction.failBackend();
  }

  async #report(error: unknown): Promise<void> {
    const { connection } = this;
    const shared = this.#shared;
    if (error instanceof ProtocolError) throw error;
    // Answers to earlier messages come first.
    if (connection.hasTurn) await shared.backend.drain().catch(() => undefined);
    connection.fail(error instanceof WireError ? error : shared.spoil(messageOf(error)));
    if (shared.isSpoiled) await connection.endTransaction('rollback');
  }

  /** Rolls back the client's open transaction, and passes the backend on. */
  async #letGo(): Promise<void> {
    const { connection } = this;
    const shared = this.#shared;
    if (!connection.hasTurn) return connection.dropTransaction();
    try {
      await shared.backend.settle();
      await shared.backend.cancelling;
      await connection.endTransaction('rollback');
      shared.turns.pass();
    } catch (error) {
      this.#giveUp(error);
    }
  }

  /** For a failure of Kit's own statements, while the client waits for no answer. */
  #giveUp(error: unknown): void {
    this.#shared.spoil(messageOf(error));
    this.connection.dropTransaction();
    if (this.connection.hasTurn) this.#shared.turns.pass();
  }
}

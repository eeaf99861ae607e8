import { now } from '@kit/core';
import { applyEdits, type Locate } from '../sql/edits.js';
import type { Statement } from '../sql/statement.js';
import type { Sink } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { frame, typeOf, type Frame } from '../wire/frames.js';
import {
  notice,
  noticeFields,
  noticeFrame,
  READY,
  sqlError,
  type PreparedCall,
  type WireError,
} from '../wire/messages.js';
import type { Peer } from '../wire/peer.js';
import { isHarmless } from './harmless.js';
import { note } from './limits.js';
import { PreparedNames } from './prepared-names.js';
import { Refusal, refusalBehind } from './refusal.js';
import type { SharedBackend } from './shared-backend.js';
import { Transaction } from './transaction.js';

const OVERLAP =
  'Transactions overlapped, and were run one after the other, so a race between them cannot show, and no timeout counts the wait.';
const NEVER_IDLE = 'It sets idle_session_timeout, which never ends a connection here.';
const UNTIMED =
  'A transaction made way for another connection, so idle_in_transaction_session_timeout and transaction_timeout did not count that time.';
const ENDS_A_TRANSACTION = /^(COMMIT|ROLLBACK|PREPARE TRANSACTION)\0$/;

/** What one client would have in a Postgres session of its own, and the answers that it gets. */
export class Connection {
  readonly peer: Peer;
  readonly shared: SharedBackend;
  /** The settings that it connected with, and those that it has committed since. */
  readonly initial: Settings;
  settings: Settings;
  transaction: Transaction | undefined;
  readonly names: PreparedNames;
  /** Named statements, whether Parse or PREPARE made them, and portals with their Bind. */
  readonly statements = new Map<string, Statement>();
  readonly portals = new Map<string, { statement: Statement; bind: Frame }>();
  /** An error was sent. The rest of the query, or all up to Sync, is skipped. */
  hasError = false;
  /** Set while the statements that a finished test left behind are turned away. */
  interrupted: WireError | undefined;
  /** In a simple query the last tag waits for the commit, which may still fail. */
  holdsTags = false;
  hasLeft = false;
  statementCount = 0;
  /** Whether one of its first statements changed a setting, as a pool's connect hook would. */
  hasEarlySet = false;
  /** Whether the backend has forgotten what currval() should give this connection. */
  hasLostSequences = false;
  readonly customSettings = new Set<string>();
  /** It has had its ReadyForQuery, and has sent nothing since. */
  isResting = true;
  onWanted: (() => void) | undefined;
  lastSql = '';
  lastActive = now();

  #heldTag: Frame | undefined;
  #reported: ReadonlyMap<string, string>;

  constructor(peer: Peer, shared: SharedBackend, initial: Settings) {
    this.peer = peer;
    this.shared = shared;
    this.settings = this.initial = initial;
    this.names = new PreparedNames(shared.statementNames);
    this.#reported = shared.prepared.parameters;
    for (const name of initial.keys()) this.define(name);
  }

  get hasTurn(): boolean {
    return this.shared.turns.holder === this;
  }

  /**
   * The open transaction, with the turn to run `statements` in it. If there is none, this opens
   * one. Without statements it is for a message that runs nothing, such as Parse.
   */
  async enter(...statements: Statement[]): Promise<Transaction> {
    const transaction = await this.enterUnstamped(statements);
    transaction.stamp.give();
    return transaction;
  }

  /** The same, for a caller that gives the stamp itself. */
  async enterUnstamped(statements: readonly Statement[]): Promise<Transaction> {
    const { shared } = this;
    const { turns } = shared;
    this.#checkOpen();
    if (this.hasTurn && turns.isLent && !this.#canBorrow(statements)) {
      await shared.backend.settle();
      // After an error, all up to Sync is skipped.
      if (this.hasError) throw sqlError('25P02', 'current transaction is aborted');
      await this.stepAside();
    }
    if (this.transaction !== undefined && this.hasTurn) return this.transaction;
    const rivals = this.transaction?.rivals ?? [];
    const waiting = turns.take(this, turns.holder !== undefined && this.#canBorrow(statements));
    if (waiting !== undefined) {
      shared.rivalLists.add(rivals);
      await waiting.finally(() => shared.rivalLists.delete(rivals));
    }
    this.#checkOpen();
    await shared.placeMark(this.settings);
    if (this.transaction !== undefined) await this.transaction.comeBack();
    else (this.transaction = new Transaction(shared, this)).rivals.push(...rivals);
    return this.transaction;
  }

  /** Gives up the turn, and keeps what is needed to go on with the transaction later. */
  async stepAside(): Promise<void> {
    await this.transaction?.stepAside();
    if (this.transaction?.isExplicit && this.transaction.hasParkedLimit) note(this, UNTIMED);
    this.shared.turns.pass();
  }

  /** Ends a transaction that has no turn, and so nothing on the backend. */
  dropTransaction(): void {
    if (this.transaction !== undefined) this.shared.asideTransactions.delete(this.transaction);
    this.transaction = undefined;
    this.portals.clear();
  }

  async endTransaction(how: 'commit' | 'rollback'): Promise<void> {
    const { transaction, shared } = this;
    if (transaction === undefined) return;
    this.dropTransaction();
    // Statements on their own overlap by chance, and one after the other is an order that Postgres allows.
    const hasLasted = transaction.isExplicit || transaction.hasSlept;
    if (hasLasted && shared.turns.hasWaiters && !shared.turns.isLent) {
      for (const rivals of shared.rivalLists) rivals.push(transaction);
      note(this, OVERLAP);
    }
    if (shared.isSpoiled) return;
    if (how === 'rollback') return transaction.rollback();
    await transaction.commit((warning) => this.peer.out.add(warning));
  }

  /** Queues a statement of Kit's own in the client's transaction. If it fails, so does the client's. */
  sendOwn(sql: string | PreparedCall, sink?: Sink): void {
    const errors = this.answers();
    this.shared.backend.command(sql, (answer) =>
      typeOf(answer) === 'E' ? errors(answer) : sink?.(answer),
    );
  }

  /** Notes that this connection has made a setting. */
  define(name: string | null): void {
    if (name === 'idle_session_timeout') note(this, NEVER_IDLE);
    if (!name?.includes('.')) return;
    for (const names of [this.customSettings, this.shared.customSettings]) names.add(name);
    this.shared.hasCustomSettings = true;
  }

  /** The SQL that the backend gets for `statement`, which starts at `offset` in `sql`. */
  rewrite(sql: Buffer, statement: Statement, offset: number): ReturnType<typeof applyEdits> {
    const clock = this.shared.prepared.hasStandIns ? (statement.clockEdits ?? []) : [];
    return applyEdits(sql, [...this.names.editsOf(statement), ...clock], offset);
  }

  /** Passes the server's answers on. `locate` corrects the position in an error. */
  answers(locate?: Locate, mayEndSavepoint = false): Sink {
    const isInBlock = this.transaction?.isBlock ?? false;
    return (answer) => {
      const type = typeOf(answer);
      if (type === 'E') return this.#serverError(answer, locate, isInBlock);
      if (
        type === 'C' &&
        !mayEndSavepoint &&
        ENDS_A_TRANSACTION.test(answer.toString('latin1', 5))
      ) {
        this.shared.escaped();
      }
      if (this.interrupted !== undefined) return;
      this.send(answer);
      this.shared.backend.holdFor(this.peer.out);
    };
  }

  send(answer: Frame): void {
    this.releaseTag();
    if (this.holdsTags && typeOf(answer) === 'C') this.#heldTag = answer;
    else this.peer.out.add(answer);
  }

  releaseTag(): void {
    if (this.#heldTag !== undefined) this.peer.out.add(this.#heldTag);
    this.#heldTag = undefined;
  }

  complete(tag: string): void {
    this.send(frame('C', tag));
  }

  warn(code: string, text: string): void {
    const settings = this.transaction?.state.settings ?? this.settings;
    if (settings.get('client_min_messages') !== 'error') this.send(notice('WARNING', code, text));
  }

  /** Sends an error in place of the tag that was waiting, and fails the transaction. */
  fail(error: Pick<WireError, 'frame'>): void {
    this.#heldTag = undefined;
    if (this.transaction !== undefined) this.transaction.hasFailed = true;
    if (this.hasError) return;
    this.hasError = true;
    const { journal } = this.shared;
    const refusal = error instanceof Refusal ? error.with(journal.advice) : undefined;
    if (refusal !== undefined) journal.problem(refusal.message);
    this.peer.out.add((refusal ?? error).frame);
  }

  /** Tells the client that it may send again, and passes the backend on unless it is in a block. */
  ready(): void {
    const { transaction } = this;
    this.releaseTag();
    if (this.hasTurn) this.#reportParameters();
    this.peer.out.add(READY[transaction === undefined ? 'I' : transaction.hasFailed ? 'E' : 'T']);
    this.peer.out.flush();
    this.hasError = this.holdsTags = false;
    this.isResting = true;
    if (transaction === undefined && this.hasTurn) this.shared.turns.pass();
  }

  /** The parameters that the login reports. With settings of its own, it must have the turn. */
  parametersAtLogin(): ReadonlyMap<string, string> {
    if (this.hasTurn) this.#reported = new Map(this.shared.backend.parameters);
    return this.#reported;
  }

  #canBorrow(statements: readonly Statement[]): boolean {
    const { transaction, shared } = this;
    if ((transaction?.savepointNames.length ?? 0) > 0) return false;
    // A snapshot would not outlast the loan.
    const keepsSnapshot = transaction?.isExplicit === true && transaction.keepsSnapshot;
    return statements.every(
      (each) => !(keepsSnapshot && each.takesSnapshot) && isHarmless(each, shared.schema.catalog),
    );
  }

  #checkOpen(): void {
    const refusal = this.interrupted ?? this.shared.closed;
    if (refusal !== undefined) throw refusal;
  }

  #serverError(error: Frame, locate: Locate | undefined, isInBlock: boolean): void {
    this.releaseTag();
    const { hasLostSequences } = this;
    const replacement = this.interrupted ?? refusalBehind(error, { isInBlock, hasLostSequences });
    if (replacement !== undefined) return this.fail(replacement);
    const fields = noticeFields(error);
    const text = fields.get('M') ?? '';
    if (locate === undefined && this.names.restore(text) === text)
      return this.fail({ frame: error });
    fields.set('M', this.names.restore(text));
    if (fields.has('P') && locate !== undefined)
      fields.set('P', String(locate(Number(fields.get('P')))));
    this.fail({ frame: noticeFrame('E', fields) });
  }

  #reportParameters(): void {
    const { parameters } = this.shared.backend;
    let hasChanged = false;
    for (const [name, value] of parameters) {
      if (this.#reported.get(name) === value) continue;
      this.peer.out.add(frame('S', name, value));
      hasChanged = true;
    }
    if (hasChanged) this.#reported = new Map(parameters);
  }
}

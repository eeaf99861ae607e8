import { now } from '@kit/core';
import type { Statement } from '../sql/statement.js';
import type { Sink } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { frame, typeOf, type Frame } from '../wire/frames.js';
import { notice, noticeFields, noticeFrame, READY, type WireError } from '../wire/messages.js';
import type { Peer } from '../wire/peer.js';
import { PreparedNames } from './prepared-names.js';
import { Refusal, refusalBehind } from './refusal.js';
import type { SharedBackend } from './shared-backend.js';
import { Transaction } from './transaction.js';

const OVERLAP =
  'Transactions overlapped, and were run one after the other, so a race between them cannot show.';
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
  }

  get hasTurn(): boolean {
    return this.shared.turns.holder === this;
  }

  /** The open transaction. If there is none, this waits for the backend and opens one. */
  async enter(): Promise<Transaction> {
    const { shared } = this;
    this.#checkOpen();
    if (this.transaction !== undefined) return this.transaction;
    const before = shared.lockingTransactions;
    await shared.turns.take(this);
    this.#checkOpen();
    await shared.placeMark(this.settings);
    this.transaction = new Transaction(shared, this);
    this.transaction.wasContended = shared.lockingTransactions !== before;
    return this.transaction;
  }

  async endTransaction(how: 'commit' | 'rollback'): Promise<void> {
    const { transaction, shared } = this;
    if (transaction === undefined) return;
    this.transaction = undefined;
    this.portals.clear();
    if (transaction.isExplicit && transaction.holdsLocks) shared.lockingTransactions++;
    if (transaction.isExplicit && shared.turns.hasWaiters)
      shared.journal.notes.add(`${OVERLAP} ${shared.journal.advice('reset')}`);
    if (shared.isSpoiled) return;
    if (how === 'rollback') return transaction.rollback();
    await transaction.commit((warning) => this.peer.out.add(warning));
  }

  /** Passes the server's answers on. `shift` corrects the position in an error. */
  answers(shift = 0, mayEndSavepoint = false): Sink {
    const isInBlock = this.transaction?.isBlock ?? false;
    return (answer) => {
      const type = typeOf(answer);
      if (type === 'E') return this.#serverError(answer, shift, isInBlock);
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
    if (transaction === undefined && this.hasTurn) this.shared.turns.pass();
  }

  #checkOpen(): void {
    const refusal = this.interrupted ?? this.shared.closed;
    if (refusal !== undefined) throw refusal;
  }

  #serverError(error: Frame, shift: number, isInBlock: boolean): void {
    this.releaseTag();
    const changedSchema = this.transaction?.hasChangedSchema ?? false;
    const replacement = this.interrupted ?? refusalBehind(error, { isInBlock, changedSchema });
    if (replacement !== undefined) return this.fail(replacement);
    const fields = noticeFields(error);
    const text = fields.get('M') ?? '';
    if (shift === 0 && this.names.restore(text) === text) return this.fail({ frame: error });
    fields.set('M', this.names.restore(text));
    if (fields.has('P')) fields.set('P', String(Number(fields.get('P')) + shift));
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

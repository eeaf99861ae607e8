import pg from 'pg';
import { booleanOf, type Modes } from '../sql/actions.js';
import { mergeBodies, type Body } from '../sql/body.js';
import type { Effects } from '../sql/effects.js';
import type { Statement } from '../sql/statement.js';
import type { Sink } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { sqlError, WireError } from '../wire/messages.js';
import { settleUp } from './commit.js';
import { Refusal } from './refusal.js';
import { assign, betweenTransactions, capture, FORGET_SETTINGS } from './settings.js';
import { BACK_TO_MARK, RELEASE_MARK, SET_MARK, type SharedBackend } from './shared-backend.js';
import { Stamp, type Sender } from './stamp.js';
import { readSchema, type Schema } from './temporary.js';

/** What a rollback, of the transaction or to a savepoint, takes back. */
interface State {
  readonly settings: Settings;
  readonly schema: Schema;
  readonly readOnly: boolean;
}

interface Owner extends Sender {
  settings: Settings;
  hasLeft: boolean;
}

/** Postgres's errors for a mode that is set after a query, and inside a savepoint. */
const TOO_LATE = {
  isolation: [
    'SET TRANSACTION ISOLATION LEVEL must be called before any query',
    'SET TRANSACTION ISOLATION LEVEL must not be called in a subtransaction',
  ],
  deferrable: [
    'SET TRANSACTION [NOT] DEFERRABLE must be called before any query',
    'SET TRANSACTION [NOT] DEFERRABLE cannot be called within a subtransaction',
  ],
  readWrite: [
    'transaction read-write mode must be set before any query',
    'cannot set transaction read-write mode inside a read-only transaction',
  ],
} as const;

/** A transaction as the application sees it. On the backend it is a savepoint. */
export class Transaction {
  /** Opened by BEGIN, rather than by a statement on its own. */
  isExplicit = false;
  /** Several statements share this implicit transaction, which makes it a block to Postgres. */
  isImplicitBlock = false;
  /** An Execute has run in it, with no Sync since. From Postgres 18 on, that makes a block too. */
  isPipelined = false;
  hasFailed = false;
  hasSnapshot = false;
  hasSlept = false;
  /** It holds something that it would lose by stepping aside. */
  isPinned = false;
  /** The unnamed portal has been bound, and not run to its end. */
  hasOpenPortal = false;
  readonly statements = new Set<Statement>();
  /** What it has set with SET LOCAL or the like. Null is a name that was computed. */
  readonly localSettings = new Set<string | null>();
  /** The transactions that ended while it waited for its turn. */
  readonly rivals: { reach(): Body }[] = [];
  hasChangedSchema = false;
  hasSetConstraints = false;
  openedLargeObjects = false;
  /** Whether it may have left anything that ends at a commit: a local setting, a cursor. */
  leftState = false;
  isolation: string;
  isDeferrable: boolean;
  state: State;
  readonly stamp: Stamp;

  /** While it stands aside, all its settings. */
  #parked: Settings | undefined;
  #startModes: Modes;
  readonly #shared: SharedBackend;
  readonly #owner: Owner;
  readonly #savepoints: { name: string; state: State }[] = [];

  /** The mark must be in place. */
  constructor(shared: SharedBackend, owner: Owner) {
    const { schema, prepared } = shared;
    const { settings } = owner;
    const setting = (name: string): string =>
      settings.get(name) ?? prepared.defaults.get(name) ?? '';
    this.#shared = shared;
    this.#owner = owner;
    this.stamp = new Stamp(shared, owner);
    this.isolation = setting('default_transaction_isolation').toLowerCase();
    this.isDeferrable = booleanOf(setting('default_transaction_deferrable')) === true;
    this.state = {
      settings,
      schema,
      readOnly: booleanOf(setting('default_transaction_read_only')) === true,
    };
    this.#startModes = { isolation: this.isolation, readOnly: this.state.readOnly };
    this.#occupy();
  }

  get schema(): Schema {
    return this.state.schema;
  }

  get savepointNames(): string[] {
    return this.#savepoints.map(({ name }) => name);
  }

  /** Whether the backend would report other modes than these. */
  get hasOwnModes(): boolean {
    const { defaults } = this.#shared.prepared;
    return (
      this.isolation !== defaults.get('default_transaction_isolation') ||
      this.isDeferrable !== booleanOf(defaults.get('default_transaction_deferrable') ?? '')
    );
  }

  /** Whether all its statements must see what the first one saw. */
  get keepsSnapshot(): boolean {
    return !this.isolation.startsWith('read ');
  }

  /** Whether it stands aside with a timeout that only the backend could enforce. */
  get hasParkedLimit(): boolean {
    return this.#parked !== undefined && betweenTransactions(this.#parked) !== this.#parked;
  }

  get canLend(): boolean {
    return !(this.hasFailed || this.state.readOnly || this.hasChangedSchema || this.hasOpenPortal);
  }

  /** All that its statements have done and used. */
  reach(): Body {
    return mergeBodies(
      [...this.statements].map((each) => this.schema.catalog.routines.reachOf(each)),
    );
  }

  get isBlock(): boolean {
    if (this.isExplicit || this.isImplicitBlock) return true;
    return (
      this.isPipelined &&
      parseInt(this.#shared.prepared.parameters.get('server_version') ?? '') >= 18
    );
  }

  /** What AND CHAIN hands on. An error outside any savepoint has already undone the modes. */
  get modesToChain(): Modes {
    if (this.hasFailed && this.#savepoints.length === 0) return this.#startModes;
    const innermost = this.hasFailed ? this.#savepoints.at(-1)?.state : undefined;
    return {
      isolation: this.isolation,
      deferrable: this.isDeferrable,
      readOnly: (innermost ?? this.state).readOnly,
    };
  }

  async chainFrom(modes: Modes): Promise<void> {
    await this.setModes((this.#startModes = modes));
    this.isExplicit = true;
  }

  /** One with a snapshot to keep never steps aside, which meets any isolation level; so the level is only recorded. */
  async setModes({ isolation, readOnly, deferrable }: Modes): Promise<void> {
    if (isolation !== undefined && isolation !== this.isolation) {
      this.#mustBeFirst('isolation');
      this.isolation = isolation;
    }
    if (deferrable !== undefined) this.#mustBeFirst('deferrable');
    this.isDeferrable = deferrable ?? this.isDeferrable;
    if (readOnly === undefined || readOnly === this.state.readOnly) return;
    if (readOnly) {
      await this.#shared.backend.run(['set transaction read only']);
    } else {
      this.#mustBeFirst('readWrite');
      // Only the end of a savepoint lifts read-only. Settings made so far move out of it.
      await this.#shared.backend.run([RELEASE_MARK, SET_MARK]);
      this.#shared.settings = undefined;
    }
    this.state = { ...this.state, readOnly };
  }

  /** Follows a savepoint command that the backend has carried out. */
  trackSavepoint(kind: 'savepoint' | 'release' | 'rollback-to', name: string): void {
    if (kind === 'savepoint') return void this.#savepoints.push({ name, state: this.state });
    const index = this.#savepoints.findLastIndex((savepoint) => savepoint.name === name);
    const saved = this.#savepoints[index]?.state;
    if (saved === undefined) throw this.#shared.escaped();
    this.#savepoints.length = kind === 'release' ? index : index + 1;
    this.state = kind === 'release' ? { ...this.state, readOnly: saved.readOnly } : saved;
    this.hasFailed = false;
  }

  /** Learns what a statement has done to the schema. */
  async followSchema(effects: Effects): Promise<void> {
    const { backend } = this.#shared;
    const before = this.schema.catalog;
    this.#shared.hasChangedSchema = this.hasChangedSchema = true;
    const schema = await readSchema(backend, this.schema, [this.#owner, effects]);
    this.state = { ...this.state, schema };
    // The backend goes by what Kit set at the last commit, not by how a constraint is defined now.
    for (const mode of ['deferred', 'immediate'] as const) {
      const names = [...schema.catalog[mode]].flatMap(([name, newest]) =>
        newest > (before[mode].get(name) ?? 0) ? name : [],
      );
      if (names.length === 0) continue;
      if (this.hasSetConstraints)
        throw new Refusal(
          'Defining a deferrable constraint after SET CONSTRAINTS',
          'Kit sets constraints itself, and cannot tell which setting should win',
          'clone',
        );
      await backend.run([`set constraints ${names.join(', ')} ${mode}`]);
    }
  }

  async stepAside(): Promise<void> {
    const { settings } = this.state;
    const locals = this.hasFailed ? [] : ([...this.localSettings] as string[]);
    this.#parked =
      locals.length === 0 ? settings : await capture(this.#shared.backend, locals, settings);
    await this.rollback();
    this.#shared.asideTransactions.add(this);
  }

  /** The mark must be in place. */
  async comeBack(): Promise<void> {
    const { backend, schema, asideTransactions } = this.#shared;
    asideTransactions.delete(this);
    for (const holder of [this, ...this.#savepoints]) holder.state = { ...holder.state, schema };
    this.#shared.mark = 'used';
    // Its commit forgets these again, as it has left state.
    if (this.leftState && this.#parked !== undefined)
      await backend.run([...FORGET_SETTINGS, ...assign(this.#parked)]);
    this.#occupy();
    this.stamp.renew();
    await backend.run(this.savepointNames.map((name) => `savepoint ${pg.escapeIdentifier(name)}`));
    if (this.hasFailed) await this.failBackend();
  }

  async failBackend(): Promise<void> {
    await this.#shared.backend.run(['kit fails this transaction']).catch(() => undefined);
  }

  /** Does what a real commit would. If a deferred constraint objects, it rolls back and throws. */
  async commit(onNotice: Sink): Promise<void> {
    const shared = this.#shared;
    const { isLent } = shared.turns;
    try {
      if (!isLent) shared.schema = await settleUp(shared, this, this.#owner, onNotice);
    } catch (error) {
      if (error instanceof WireError) await this.rollback();
      throw error;
    }
    this.#owner.settings = this.state.settings;
    // A borrower has only settings to commit, and must not fire the lender's deferred triggers.
    if (isLent) await this.rollback();
  }

  async rollback(): Promise<void> {
    await this.#shared.backend.run([BACK_TO_MARK]);
    this.#shared.mark = 'fresh';
    await this.#shared.placeMark(betweenTransactions(this.#owner.settings));
  }

  #occupy(): void {
    this.#shared.mark = 'used';
    if (this.state.readOnly) this.#owner.sendOwn('set transaction read only');
  }

  #mustBeFirst(mode: keyof typeof TOO_LATE): void {
    const [afterQuery, inSavepoint] = TOO_LATE[mode];
    const isInSavepoint = this.#savepoints.length > 0;
    if (!isInSavepoint && !this.hasSnapshot) return;
    const blamesQuery = this.hasSnapshot && (mode === 'isolation' || !isInSavepoint);
    throw sqlError('25001', blamesQuery ? afterQuery : inSavepoint);
  }
}

import pg from 'pg';
import { booleanOf, type Modes } from '../sql/actions.js';
import type { Sink } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { sqlError, WireError } from '../wire/messages.js';
import type { Catalog } from './catalog.js';
import { Refusal } from './refusal.js';
import { assign, betweenTransactions, FORGET_SETTINGS } from './settings.js';
import { BACK_TO_MARK, RELEASE_MARK, SET_MARK, type SharedBackend } from './shared-backend.js';
import { drop, empty, type Temporaries } from './temporary.js';

/** What a rollback, of the transaction or to a savepoint, takes back. */
interface State {
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly temporaries: Temporaries;
  readonly readOnly: boolean;
}

interface Owner {
  settings: Settings;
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

/** Nothing lists the open descriptors, but Postgres hands out the lowest free ones. */
const CLOSE_LARGE_OBJECTS = `do $$ begin for descriptor in 0..255 loop
  begin perform lo_close(descriptor); exception when undefined_object then null; end;
end loop; end $$`;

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
  holdsLocks = false;
  /** It waited for another connection's transaction, which held locks. */
  wasContended = false;
  hasChangedSchema = false;
  hasSetConstraints = false;
  openedLargeObjects = false;
  /** Whether it may have left anything that ends at a commit: a local setting, a cursor. */
  leftState = false;
  isolation: string;
  state: State;

  #startModes: Modes;
  readonly #shared: SharedBackend;
  readonly #owner: Owner;
  readonly #savepoints: { name: string; state: State }[] = [];

  /** The mark must be in place. */
  constructor(shared: SharedBackend, owner: Owner) {
    const { catalog, temporaries, prepared } = shared;
    const { settings } = owner;
    const setting = (name: string): string =>
      settings.get(name) ?? prepared.defaults.get(name) ?? '';
    this.#shared = shared;
    this.#owner = owner;
    this.isolation = setting('default_transaction_isolation').toLowerCase();
    this.state = {
      settings,
      catalog,
      temporaries,
      readOnly: booleanOf(setting('default_transaction_read_only')) === true,
    };
    this.#startModes = { isolation: this.isolation, readOnly: this.state.readOnly };
    shared.mark = 'used';
    if (this.state.readOnly) shared.backend.command('set transaction read only', () => undefined);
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
    return { isolation: this.isolation, readOnly: (innermost ?? this.state).readOnly };
  }

  async chainFrom(modes: Modes): Promise<void> {
    await this.setModes((this.#startModes = modes));
    this.isExplicit = true;
  }

  /** Transactions take turns, which meets any isolation level; so the level is only recorded. */
  async setModes({ isolation, readOnly, deferrable }: Modes): Promise<void> {
    if (isolation !== undefined && isolation !== this.isolation) {
      this.#mustBeFirst('isolation');
      this.isolation = isolation;
    }
    if (deferrable !== undefined) this.#mustBeFirst('deferrable');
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

  /** Does what a real commit would. If a deferred constraint objects, it rolls back and throws. */
  async commit(onNotice: Sink): Promise<void> {
    const shared = this.#shared;
    const { settings, catalog, temporaries } = this.state;
    const mustFire = catalog.deferred.length > 0 || this.hasSetConstraints;
    const resting = betweenTransactions(settings);
    const hasWork =
      mustFire ||
      this.leftState ||
      catalog.leavesState ||
      temporaries.size > 0 ||
      resting !== settings;
    try {
      if (catalog.ambiguous !== undefined) {
        throw new Refusal(
          `The deferred constraint ${catalog.ambiguous}`,
          'it shares its name with one that is not deferred, and Kit must set it by name',
        );
      }
      if (hasWork) {
        const { sql: drops, left } = drop(temporaries, ({ onCommit }) => onCommit === 'drop');
        await shared.backend.run(
          [
            // A commit first ends the open savepoints, and with them a read-only mode set inside.
            ...this.#savepoints
              .toReversed()
              .map(({ name }) => `release ${pg.escapeIdentifier(name)}`),
            // Deferred triggers must still see the transaction's local settings.
            ...(mustFire ? ['set constraints all immediate'] : []),
            ...(this.openedLargeObjects ? [CLOSE_LARGE_OBJECTS] : []),
            ...['close all', ...FORGET_SETTINGS, RELEASE_MARK, SET_MARK],
            ...(catalog.deferred.length > 0
              ? [`set constraints ${catalog.deferred.join(', ')} deferred`]
              : []),
            ...[...drops, ...empty(temporaries, this.#owner), ...assign(resting)],
          ],
          onNotice,
        );
        shared.settings = resting;
        shared.temporaries = left;
      }
    } catch (error) {
      if (error instanceof WireError) await this.rollback();
      throw error;
    }
    shared.catalog = catalog;
    this.#owner.settings = settings;
  }

  async rollback(): Promise<void> {
    await this.#shared.backend.run([BACK_TO_MARK]);
    this.#shared.mark = 'fresh';
    await this.#shared.placeMark(betweenTransactions(this.#owner.settings));
  }

  #mustBeFirst(mode: keyof typeof TOO_LATE): void {
    const [afterQuery, inSavepoint] = TOO_LATE[mode];
    const isInSavepoint = this.#savepoints.length > 0;
    if (!isInSavepoint && !this.hasSnapshot) return;
    const blamesQuery = this.hasSnapshot && (mode === 'isolation' || !isInSavepoint);
    throw sqlError('25001', blamesQuery ? afterQuery : inSavepoint);
  }
}

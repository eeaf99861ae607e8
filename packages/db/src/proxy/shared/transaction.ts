import { booleanOf, type Modes } from '../../sql/actions.js';
import type { Sink } from '../../wire/backend.js';
import type { Settings } from '../../wire/connect.js';
import { sqlError, WireError } from '../../wire/messages.js';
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

const ACTIVE_TRANSACTION = '25001';

/** A transaction as the application sees it. On the backend it is a savepoint. */
export class Transaction {
  /** Opened by BEGIN, rather than by a statement on its own. */
  isExplicit = false;
  /** Several statements share this implicit transaction, which makes it a block to Postgres. */
  isImplicitBlock = false;
  hasFailed = false;
  hasSnapshot = false;
  holdsLocks = false;
  /** It waited for another connection's transaction, which held locks. */
  wasContended = false;
  hasChangedSchema = false;
  hasSetConstraints = false;
  /** Whether it may have left anything that ends at a commit: a local setting, a cursor. */
  leftState = false;
  isolation: string;
  state: State;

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
    shared.mark = 'used';
    if (this.state.readOnly) shared.backend.command('set transaction read only', () => undefined);
  }

  get isBlock(): boolean {
    return this.isExplicit || this.isImplicitBlock;
  }

  /** What AND CHAIN hands on. An error outside any savepoint has already undone the modes. */
  get modesToChain(): Modes {
    if (this.hasFailed && this.#savepoints.length === 0) return {};
    const innermost = this.hasFailed ? this.#savepoints.at(-1)?.state : undefined;
    return { isolation: this.isolation, readOnly: (innermost ?? this.state).readOnly };
  }

  /** Transactions take turns, which meets any isolation level; so the level is only recorded. */
  async setModes({ isolation, readOnly, deferrable }: Modes): Promise<void> {
    if (isolation !== undefined && isolation !== this.isolation) {
      this.#mustBeFirst('SET TRANSACTION ISOLATION LEVEL');
      this.isolation = isolation;
    }
    if (deferrable !== undefined) this.#mustBeFirst('SET TRANSACTION [NOT] DEFERRABLE');
    if (readOnly === undefined || readOnly === this.state.readOnly) return;
    if (readOnly) {
      await this.#shared.backend.run(['set transaction read only']);
    } else {
      this.#mustBeFirst('SET TRANSACTION READ WRITE');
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
            // First, so that deferred triggers still see the transaction's local settings.
            ...(mustFire ? ['set constraints all immediate'] : []),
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

  #mustBeFirst(command: string): void {
    if (this.hasSnapshot)
      throw sqlError(ACTIVE_TRANSACTION, `${command} must be called before any query`);
    if (this.#savepoints.length > 0)
      throw sqlError(ACTIVE_TRANSACTION, `${command} must not be called in a subtransaction`);
  }
}

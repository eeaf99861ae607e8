import type { Body } from '../sql/body.js';
import type { Backend, Sink } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { typeOf } from '../wire/frames.js';
import { command, sqlError, WireError } from '../wire/messages.js';
import { TEST_ENDED } from '../proxy/guest.js';
import type { Journal } from '../proxy/journal.js';
import { AdvisoryLocks } from './advisory-locks.js';
import type { Catalog } from './catalog.js';
import { assign, FORGET_SETTINGS, NO_SETTINGS, sameSettings } from './settings.js';
import { drop, type Schema } from './temporary.js';
import { Turns } from './turns.js';

/** The savepoint that stands for the application's transaction. */
const MARK = 'kit_application_transaction';
export const SET_MARK = `savepoint ${MARK}`;
export const RELEASE_MARK = `release ${MARK}`;
export const BACK_TO_MARK = `rollback to ${MARK}`;

const BEGIN = command('begin');
/** These two come before nearly every statement, so a backend has them prepared under these names. */
export const MARK_STATEMENTS = { kit_release: RELEASE_MARK, kit_savepoint: SET_MARK };
const RELEASE = command({ name: 'kit_release', values: [] });
const SAVEPOINT = command({ name: 'kit_savepoint', values: [] });

/** A backend in a database that equals the template, and what is known of it. */
export interface Prepared {
  backend: Backend;
  catalog: Catalog;
  /** What a new connection is told, and the transaction modes that it starts with. */
  parameters: ReadonlyMap<string, string>;
  defaults: Settings;
  /** Whether its clock and its transaction ids follow the application's transactions. */
  hasStandIns: boolean;
}

/** The one backend of a test, in the transaction that is rolled back when the test ends. */
export class SharedBackend {
  readonly backend: Backend;
  readonly journal: Journal;
  readonly prepared: Prepared;
  readonly turns: Turns;
  readonly advisoryLocks: AdvisoryLocks;
  /** The names that prepared statements have on the backend. */
  readonly statementNames = new Set<string>();

  /** As of the application's last commit. */
  schema: Schema;
  /** How far `setTime` has moved the clock, in seconds. */
  shift = 0;
  /** How many levels of the real transaction lie outside the application's. */
  depth = 1;
  /** How things stood when the last stamp without a start time was sent. */
  timelessStamp: string | undefined;
  /** The open transactions that have stepped aside. */
  readonly asideTransactions = new Set<{ reach(): Body }>();
  /** For each connection that waits for its turn, the transactions that have ended meanwhile. */
  readonly rivalLists = new Set<{ reach(): Body }[]>();
  /** The custom settings, such as `app.tenant`, that any connection has made. */
  readonly customSettings = new Set<string>();
  /** The session settings that are in force at the mark, if they are known. */
  settings: Settings | undefined = NO_SETTINGS;
  /** `fresh`: nothing has happened since the mark. `used`: what has happened counts as committed. */
  mark: 'absent' | 'fresh' | 'used' = 'absent';
  /** The connection whose values currval() and lastval() give. */
  sequenceUser: { hasLostSequences: boolean } | undefined;
  /** A custom setting stays defined in a backend for good, even when it is rolled back. */
  hasCustomSettings = false;
  hasChangedSchema = false;
  /** ANALYZE writes a table's size in place, past any rollback. */
  hasNewStatistics = false;
  /** The database can no longer be trusted to equal the template. */
  isSpoiled = false;
  #closedWith: [code: string, text: string] | undefined;

  constructor(prepared: Prepared, journal: Journal) {
    const { backend, catalog } = prepared;
    this.prepared = prepared;
    this.backend = backend;
    this.schema = { catalog, temporaries: new Map() };
    this.journal = journal;
    this.turns = new Turns(() => backend.isWorking);
    this.advisoryLocks = new AdvisoryLocks(backend);
    this.hasCustomSettings = catalog.leavesState;
  }

  /** Once there is one, every statement gets this error. */
  get closed(): WireError | undefined {
    return this.#closedWith && sqlError(...this.#closedWith);
  }

  close(reason: string): void {
    this.#closedWith = [TEST_ENDED, reason];
  }

  /** Puts the mark here, with `settings` in force. As a rule this costs no round trip. */
  placeMark(settings: Settings): Promise<void> | undefined {
    if (this.mark !== 'fresh') {
      this.backend.send(this.mark === 'absent' ? BEGIN : RELEASE, this.#mustSucceed, 'E');
      this.backend.send(SAVEPOINT, this.#mustSucceed, 'E');
      this.mark = 'fresh';
    }
    return this.#hasOrphans || !sameSettings(this.settings, settings)
      ? this.#switchTo(settings)
      : undefined;
  }

  /** Fails the test and all its further statements, and has the database thrown away. */
  spoil(why: string): WireError {
    const text = `${why} Kit discards this test's database. ${this.journal.advice('reset')}`;
    if (this.#closedWith === undefined) this.journal.problem(text);
    this.isSpoiled = true;
    return sqlError(...(this.#closedWith ??= ['XX000', text]));
  }

  escaped(): WireError {
    return this.spoil("A real COMMIT or ROLLBACK escaped, and ended the test's own transaction.");
  }

  /** Whether a connection that has left still has temporary objects. What a borrower drops would come back. */
  get #hasOrphans(): boolean {
    const { temporaries } = this.schema;
    return (
      temporaries.size > 0 &&
      !this.turns.isLent &&
      [...temporaries.values()].some(({ owner }) => owner.hasLeft)
    );
  }

  async #switchTo(settings: Settings): Promise<void> {
    try {
      let { schema } = this;
      if (this.#hasOrphans) {
        await this.backend.run(FORGET_SETTINGS);
        schema = await drop(this.backend, schema, ({ owner }) => owner.hasLeft);
      }
      await this.backend.run([...FORGET_SETTINGS, ...assign(settings), RELEASE_MARK, SET_MARK]);
      this.settings = settings;
      this.schema = schema;
    } catch (error) {
      if (error instanceof WireError) await this.backend.run([BACK_TO_MARK]);
      throw error;
    }
  }

  readonly #mustSucceed: Sink = (frame) => {
    if (typeOf(frame) === 'E')
      this.spoil(`Kit could not set its savepoint: ${new WireError(frame).message}.`);
  };
}

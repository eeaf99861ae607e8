import { randomBytes } from 'node:crypto';
import { databaseName } from '../cluster/names.js';
import type { Residence } from '../isolation/residence.js';
import type { Guest, Host } from '../proxy/guest.js';
import { Journal, type Advice } from '../proxy/journal.js';
import type { Startup } from '../proxy/startup.js';
import { Door } from './door.js';
import type { Neighbours } from './neighbours.js';
import { NO_DOOR, readDoorSecret, type Calls, type FileIsolation, type Per } from './protocol.js';

interface Parts {
  run: string;
  neighbours: Neighbours;
  residenceOf(isolation: FileIsolation, name: string, journal: Journal): Residence;
  /** Whether `reset` can undo each test on this server. */
  canRestore: boolean;
}

const OUTSIDE_JEST =
  'Only test files that run in the environment "@kit/db/jest" get a database. Take the ' +
  '@jest-environment comment out of this file, or set "testEnvironment" in its project.';

function adviceFor(per: Per, canRestore: boolean): Advice {
  return (mode) => {
    const words = `isolation=reset per=${mode === 'reset' && canRestore ? per : 'file'}`;
    return `Give this test file real sessions: put "// @kit-db ${words}" on its first line.`;
  };
}

/**
 * The doors of a run. A door's secret says all that is needed to make it, so a test process can
 * set the application's variables without waiting for an answer, as it must under Jest.
 */
export class Doors {
  readonly key = randomBytes(12).toString('hex');
  readonly #parts: Parts;
  readonly #bySecret = new Map<string, Door>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  get(secret: string): Door | undefined {
    const { key, id, isolation } = readDoorSecret(secret) ?? {};
    if (key !== this.key || id === undefined || isolation === undefined) return undefined;
    if (!this.#bySecret.has(secret)) {
      const { run, neighbours, canRestore } = this.#parts;
      const name = databaseName('run', run, id);
      const journal = new Journal(adviceFor('file', canRestore));
      const residence = this.#parts.residenceOf(isolation, name, journal);
      this.#bySecret.set(secret, new Door(name, residence, neighbours, journal));
    }
    return this.#bySecret.get(secret);
  }

  /** Where a login leads whose password is no lease's. */
  hostOf({ user, password, database }: Startup): Host | undefined {
    if (password === NO_DOOR)
      return { user, database, serve: () => Promise.reject(new Error(OUTSIDE_JEST)) };
    const door = this.get(password);
    if (door !== undefined) return { database, serve: (guest) => door.serve(guest, database) };
    const entry = password === '' ? undefined : this.#doorForRole(database);
    const serve = (guest: Guest): Promise<void> =>
      entry!.serve(guest, database, { user, password });
    return entry && { user, database, serve };
  }

  async startFile({ door: secret, previous, per }: Calls['startFile'][0]): Promise<string> {
    const [door, before] = [this.get(secret)!, this.get(previous ?? '')];
    // A file that failed to load, or had no test to run, never said that it had ended.
    if (before === door) await door.endFile().catch(() => undefined);
    else before?.succeedBy(door);
    door.journal.advice = adviceFor(per, this.#parts.canRestore);
    return door.startFile(per, readDoorSecret(secret)?.isolation === 'rollback');
  }

  async close(): Promise<void> {
    await Promise.all([...this.#bySecret.values()].map((door) => door.end()));
  }

  /** Under `rollback` there is only one session, so only doors with real sessions take other roles. */
  #doorForRole(database: string): Door | undefined {
    const open = [...this.#bySecret]
      .filter(([secret, door]) => door.isOpen && readDoorSecret(secret)?.isolation === 'reset')
      .map(([, door]) => door);
    const own = open.find(({ aliases }) => aliases.has(database));
    return own ?? (this.#parts.neighbours.wasMade(database) ? open[0] : undefined);
  }
}

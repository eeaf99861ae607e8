import type { Residence } from '../isolation/residence.js';
import { endedMessage, TEST_ENDED, type Guest } from '../proxy/guest.js';
import type { Journal } from '../proxy/journal.js';
import { Relay } from '../proxy/relay.js';
import { noClock } from './lease.js';
import type { Neighbours } from './neighbours.js';
import { outcomeOf } from './outcome.js';
import type { Outcome, Per } from './protocol.js';

/** A login by a role that the tests made, which the real server checks. */
export interface Role {
  user: string;
  password: string;
}

const FILE_ENDED = endedMessage('the whole file');

/** What is behind the application's variables while one test file runs. */
export class Door {
  readonly name: string;
  readonly journal: Journal;
  /** Where a pool that outlives the file is sent. */
  successor: Door | undefined;
  /** The names that mean this door's database: its own, and those of the doors before it. */
  readonly aliases: Set<string>;
  readonly #residence: Residence;
  readonly #neighbours: Neighbours;
  readonly #outings: Relay;
  #per: Per = 'file';
  #ending: Promise<string | undefined> | undefined;

  constructor(name: string, residence: Residence, neighbours: Neighbours, journal: Journal) {
    this.name = name;
    this.aliases = new Set([name]);
    this.journal = journal;
    this.#residence = residence;
    this.#neighbours = neighbours;
    this.#outings = new Relay(journal);
  }

  get isOpen(): boolean {
    return this.#ending === undefined;
  }

  async serve(guest: Guest, database: string, role?: Role): Promise<void> {
    if (this.successor !== undefined) return this.successor.serve(guest, database, role);
    if (this.#ending !== undefined) return guest.peer.close(TEST_ENDED, FILE_ENDED);
    // Undoing a test counts the sessions, and would wait for one that was opened ahead to leave.
    const isPlain = role === undefined && this.aliases.has(database) && this.#per === 'file';
    // Also for a login elsewhere, which may go on to copy or drop this one.
    const own = await this.#residence.database(isPlain ? guest.settings : undefined);
    await this.#residence.startFile();
    const sourceOf = (url: string): ReturnType<Neighbours['sourceOf']> =>
      this.#neighbours.sourceOf(withRole(url, role), own, this.journal);
    if (database === own || this.aliases.has(database))
      return this.#residence.serve(guest, sourceOf);
    const url = await this.#neighbours.urlOf(database, this.journal);
    if (this.#per === 'test') {
      this.journal.notes.add(
        `The application connected to the database "${database}". What it does there is not undone after each test.`,
      );
    }
    return this.#outings.serve(guest, sourceOf(url));
  }

  /** Gives the real name of a database that exists before any login. */
  async startFile(per: Per, isMade: boolean): Promise<string> {
    this.#per = per;
    await this.#residence.startFile();
    const name = isMade ? await this.#residence.database() : this.name;
    this.aliases.add(name);
    return name;
  }

  /** Gives the count of statements so far. */
  async startTest(): Promise<number> {
    if (this.#per === 'test') await this.#residence.startTest();
    this.journal.forgetStatements();
    return this.journal.count;
  }

  async endTest(test: string, hasFailed: boolean): Promise<Outcome> {
    if (this.#per === 'test') await this.#residence.undoTest(endedMessage(test));
    return this.#takeOutcome(hasFailed);
  }

  /** The database stays, for what the runner tears down after this. */
  async endFile(): Promise<Outcome> {
    await this.#residence.endFile(FILE_ENDED);
    return this.#takeOutcome(false);
  }

  async setTime(ms: number): Promise<void> {
    if (this.#residence.setTime === undefined)
      throw noClock('Put "// @kit-db isolation=rollback" on the first line of the test file.');
    await this.#residence.setTime(ms);
  }

  /** Hands this door's clients to the next file of their process. */
  succeedBy(next: Door): void {
    this.successor = next;
    for (const name of this.aliases) next.aliases.add(name);
    this.#residence.hangUp();
    this.#outings.hangUp();
    void this.end();
  }

  /** Ends it once its clients have gone, so that work which a test did not await is not cut off. */
  async retire(): Promise<void> {
    await Promise.all([this.#residence.emptied(), this.#outings.emptied()]);
    await this.end();
  }

  end(keep = false): Promise<string | undefined> {
    void this.#outings.end(FILE_ENDED);
    return (this.#ending ??= this.#residence.end(FILE_ENDED, keep).catch(() => undefined));
  }

  #takeOutcome(hasFailed: boolean): Outcome {
    const outcome = outcomeOf(this.journal, hasFailed);
    this.journal.clear();
    return outcome;
  }
}

function withRole(url: string, role: Role | undefined): string {
  if (role === undefined) return url;
  const target = new URL(url);
  target.searchParams.set('user', role.user);
  target.searchParams.set('password', role.password);
  return target.href;
}

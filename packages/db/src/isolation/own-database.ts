import type { Copies } from '../cluster/copies.js';
import type { Guest } from '../proxy/guest.js';
import type { Journal } from '../proxy/journal.js';
import type { BackendSource } from '../proxy/line.js';
import { Relay } from '../proxy/relay.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import type { SeedRows } from './baseline.js';
import { Checkpoint } from './checkpoint.js';
import { refusedDdl } from './ddl-ban.js';
import type { Residence, SourceOf } from './residence.js';
import type { Spare } from './spare.js';

/** Knex, for one, asks for the server's version before its connect hook sets the search path. */
const EARLY_STATEMENTS = 5;
const STATE_STAYS =
  'A SET or an advisory lock stays with its pooled connection after the test, as on a plain Postgres. ' +
  'To end it with the test, use SET LOCAL or pg_advisory_xact_lock.';

function outlastsTransaction({ effects, text }: Statement): boolean {
  return (
    effects.assignments.some(({ isLocal }) => isLocal === 'false') ||
    (effects.flags.has('advisory-lock') && /advisory_lock/i.test(text))
  );
}

/** A copy of the template for one test file, with real sessions. It is taken at the first login. */
export class OwnDatabase implements Residence {
  readonly #name: string;
  readonly #copies: Copies;
  readonly #spare: Spare;
  readonly #journal: Journal;
  readonly #relay: Relay;
  readonly #checkpoint: Checkpoint;
  /** The session that was opened ahead, under the very settings object of the guest who gets it. */
  readonly #waiting = new WeakMap<Settings, Backend | undefined>();
  #made: Promise<void> | undefined;
  #isInTest = false;

  constructor(name: string, copies: Copies, spare: Spare, journal: Journal, seeds: SeedRows) {
    this.#name = name;
    this.#copies = copies;
    this.#spare = spare;
    this.#journal = journal;
    this.#relay = new Relay(journal);
    this.#checkpoint = new Checkpoint(copies.urlOf(name), this.#relay, journal, seeds);
  }

  async database(login?: Settings): Promise<string> {
    this.#made ??= this.#spare.take(this.#name, login).then(async (backend) => {
      if (login !== undefined) this.#waiting.set(login, backend);
      if (!this.#isInTest) return;
      await this.#checkpoint.set().catch((error: Error) => this.#journal.problem(error.message));
    });
    await this.#made;
    return this.#name;
  }

  async serve(guest: Guest, sourceOf: SourceOf): Promise<void> {
    const source = sourceOf(this.#copies.urlOf(await this.database()));
    if (guest.settings.has('track_counts')) this.#checkpoint.distrustCounters();
    await this.#relay.serve(guest, this.#watching(source));
  }

  async startFile(): Promise<void> {}

  async startTest(): Promise<void> {
    if (this.#made !== undefined) await this.#made.then(() => this.#checkpoint.set());
    this.#isInTest = true;
  }

  async undoTest(): Promise<void> {
    await this.#made;
    this.#isInTest = false;
    await this.#checkpoint.goBack();
  }

  async endFile(): Promise<void> {
    this.#checkpoint.close();
  }

  hangUp(): void {
    this.#relay.hangUp();
  }

  emptied(): Promise<void> {
    return this.#relay.emptied();
  }

  async end(reason: string, keep: boolean): Promise<string | undefined> {
    await this.#relay.end(reason);
    if (this.#made === undefined) return undefined;
    await this.#made.catch(() => undefined);
    this.#checkpoint.close();
    return keep ? this.#copies.keep(this.#name) : void this.#copies.discard(this.#name);
  }

  #watching(source: BackendSource): BackendSource {
    let count = 0;
    return {
      ...source,
      connect: async (settings) => this.#waiting.get(settings) ?? source.connect(settings),
      observe: (backend, statements) => {
        source.observe?.(backend, statements);
        this.#checkpoint.observe(statements);
        if (++count > EARLY_STATEMENTS && this.#isInTest && statements.some(outlastsTransaction))
          this.#journal.notes.add(STATE_STAYS);
      },
      overhear: (backend, answer) => {
        const refusal = refusedDdl(answer);
        if (refusal !== undefined) this.#journal.problem(refusal);
        return refusal !== undefined || (source.overhear?.(backend, answer) ?? false);
      },
    };
  }
}

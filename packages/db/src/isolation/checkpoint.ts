import type { Journal } from '../proxy/journal.js';
import type { Line } from '../proxy/line.js';
import type { Relay } from '../proxy/relay.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import { connectBackend } from '../wire/connect.js';
import {
  Baseline,
  FLUSH_COUNTERS,
  isQuiet,
  mayStopCounting,
  obstacleIn,
  type SeedRows,
} from './baseline.js';
import { banDdl, installDdlBan } from './ddl-ban.js';

const USE_PER_FILE = 'Put "// @kit-db per=file" on the first line of the test file.';
/** A session may have cached values of a sequence that is about to go back. */
const BETWEEN_TESTS = `discard sequences; ${FLUSH_COUNTERS}`;

async function flush(lines: readonly Line[]): Promise<void> {
  const used = lines.filter(({ wasUsed }) => wasUsed);
  for (const line of used) line.wasUsed = false;
  await Promise.all(used.map((line) => line.runOwn(BETWEEN_TESTS)));
}

function connectionsOf(lines: readonly Line[]): number {
  return lines.filter(({ backend }) => backend?.lost === undefined).length;
}

/** Takes a database with real sessions back to how it was when a test began, under its open connections. */
export class Checkpoint {
  readonly #url: string;
  readonly #relay: Relay;
  readonly #journal: Journal;
  readonly #seeds: SeedRows;
  #keeper: Backend | undefined;
  #baseline: Baseline | undefined;
  /** The journal's count of statements when the database last equalled the baseline. */
  #cleanAt = -1;
  #isCounting = true;
  #isSet = false;
  /** Once a test could not be undone, no later one may run. */
  #spoiled: Error | undefined;

  constructor(url: string, relay: Relay, journal: Journal, seeds: SeedRows) {
    this.#url = url;
    this.#relay = relay;
    this.#journal = journal;
    this.#seeds = seeds;
  }

  observe(statements: readonly Statement[]): void {
    if (statements.some(mayStopCounting)) this.distrustCounters();
  }

  distrustCounters(): void {
    this.#isCounting = false;
  }

  async set(): Promise<void> {
    if (this.#spoiled !== undefined) throw this.#spoiled;
    const refuse = (): never => {
      throw new Error(
        "A transaction or a query from outside any test is still open, so with per: 'test' Kit " +
          `cannot tell what to go back to. End it in the hook that began it, or use per: 'file'. ${USE_PER_FILE}`,
      );
    };
    if (this.#keeper !== undefined && this.#cleanAt === this.#journal.count) {
      await banDdl(this.#keeper, true);
    } else {
      await this.#relay.whilePaused(refuse, (lines) => this.#adopt(lines));
    }
    this.#isSet = true;
  }

  async goBack(): Promise<void> {
    const [keeper, baseline] = [this.#keeper, this.#baseline];
    if (!this.#isSet || keeper === undefined || baseline === undefined) return;
    this.#isSet = false;
    const note = (): void =>
      void this.#journal.notes.add(
        'A transaction or a query was still open at the end. Kit ended it.',
      );
    try {
      await this.#relay.whilePaused(note, async (lines) => {
        await Promise.all([flush(lines), banDdl(keeper, false)]);
        const changes = await baseline.changes(connectionsOf(lines));
        const isKnown = Array.isArray(changes) && this.#isCounting;
        // What else has moved is a catalog: TRUNCATE, temporary tables and refused DDL write there.
        await baseline.restore(
          isKnown ? changes.filter((oid) => baseline.canRestore(oid)) : baseline.restorable,
        );
        this.#cleanAt = this.#journal.count;
        if (changes === 'beyond')
          throw new Error('it changed the database itself, or left a prepared transaction');
      });
    } catch (error) {
      const text = `With per: 'test', Kit could not undo a test of this file: ${(error as Error).message}. Use per: 'file'. ${USE_PER_FILE}`;
      this.#spoiled = new Error(text);
      this.#journal.problem(text);
    }
  }

  close(): void {
    this.#keeper?.close();
  }

  /** Makes what the hooks have done so far the state to go back to. */
  async #adopt(lines: readonly Line[]): Promise<void> {
    const keeper = (this.#keeper ??= await connectBackend(this.#url));
    const obstacle = await obstacleIn(keeper);
    if (obstacle !== undefined) {
      throw new Error(
        `With per: 'test', isolation: 'reset' cannot undo a test here, because ${obstacle}. ` +
          `Use isolation: 'rollback', or per: 'file'. ${USE_PER_FILE}`,
      );
    }
    if (this.#baseline === undefined) await installDdlBan(keeper);
    await flush(lines);
    // A backend that is on its way out has not yet reported what it wrote.
    const isCounted = this.#isCounting && (await isQuiet(keeper, connectionsOf(lines)));
    this.#baseline = await Baseline.take(keeper, isCounted ? this.#seeds : undefined);
    await banDdl(keeper, true);
    this.#cleanAt = this.#journal.count;
  }
}

import type { Journal } from '../proxy/journal.js';
import type { BackendSource } from '../proxy/line.js';
import { Relay } from '../proxy/relay.js';
import { readCatalog } from '../rollback/catalog.js';
import { FORGET_SETTINGS } from '../rollback/settings.js';
import { mayDefineSetting } from '../sql/effects.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import { connectBackend, type Settings } from '../wire/connect.js';
import { runScript } from '../wire/script.js';
import {
  Baseline,
  FLUSH_COUNTERS,
  mayStopCounting,
  obstacleIn,
  type SeedRows,
} from './baseline.js';
import type { Slot, Tenancy } from './slot.js';
import { readSizes, Wear } from './wear.js';

const MOST_IDLE = 4;
/** DISCARD ALL, but for the cached plans, which are what makes a used backend fast. */
const NEW_SESSION = [
  'close all',
  ...FORGET_SETTINGS,
  'deallocate all',
  'unlisten *',
  'discard temp',
  'discard sequences',
  `${FLUSH_COUNTERS}, pg_advisory_unlock_all()`,
].join(';');

/** Real sessions and real commits. Backends are reused, and afterwards the writes are undone. */
class ResetSlot implements Slot, BackendSource {
  readonly database: string;
  readonly #url: string;
  readonly #keeper: Backend;
  readonly #baseline: Baseline | undefined;
  readonly #wear: Wear;
  readonly #functionsLeaveState: boolean;
  #idle: Backend[] = [];
  /** The settings that each reusable backend was opened with. */
  readonly #reusable = new WeakMap<Backend, string>();
  #countersAreSound = true;

  constructor(
    database: string,
    url: string,
    keeper: Backend,
    baseline: Baseline | undefined,
    wear: Wear,
    functionsLeaveState: boolean,
  ) {
    this.database = database;
    this.#url = url;
    this.#keeper = keeper;
    this.#baseline = baseline;
    this.#wear = wear;
    this.#functionsLeaveState = functionsLeaveState;
  }

  get isHealthy(): boolean {
    return this.#keeper.lost === undefined;
  }

  open(journal: Journal): Tenancy {
    const relay = new Relay(journal);
    let ending: Promise<void> | undefined;
    return {
      serve: (guest) => relay.serve(guest, this),
      end: async (reason) => void (ending = relay.end(reason)),
      clean: async () => {
        await ending;
        this.#idle = this.#idle.filter(({ lost }) => lost === undefined);
        return this.#countersAreSound && this.#restore();
      },
    };
  }

  async connect(settings: Settings): Promise<Backend> {
    const key = JSON.stringify([...settings]);
    if (settings.has('track_counts')) this.#countersAreSound = false;
    const index = this.#idle.findIndex(
      (each) => this.#reusable.get(each) === key && each.lost === undefined,
    );
    if (index !== -1) return this.#idle.splice(index, 1)[0]!;
    const backend = await connectBackend(this.#url, settings);
    if (this.#baseline !== undefined && !this.#functionsLeaveState)
      this.#reusable.set(backend, key);
    return backend;
  }

  observe(backend: Backend, statements: readonly Statement[]): void {
    for (const statement of statements) {
      const { effects } = statement;
      if (mayDefineSetting(effects) || effects.flags.has('schema')) this.#reusable.delete(backend);
      if (mayStopCounting(statement)) this.#countersAreSound = false;
    }
  }

  async giveBack(backend: Backend, isIdle: boolean): Promise<void> {
    if (
      isIdle &&
      this.#reusable.has(backend) &&
      (await runScript(backend, NEW_SESSION).catch(() => false))
    ) {
      if (this.#idle.push(backend) > MOST_IDLE) this.#idle.shift()?.close();
    } else {
      backend.close();
    }
  }

  close(): void {
    for (const backend of [this.#keeper, ...this.#idle]) backend.close();
  }

  async #restore(): Promise<boolean> {
    const baseline = this.#baseline;
    const changes = await baseline?.changes(this.#idle.length);
    if (!Array.isArray(changes) || !changes.every((oid) => baseline?.canRestore(oid))) return false;
    if (baseline?.hasNewStatistics) return false;
    if (changes.length === 0) return true;
    await baseline?.restore(changes);
    return !(await this.#wear.isWornAfter(this.#keeper, changes));
  }
}

export async function resetSlot(database: string, url: string, seeds: SeedRows): Promise<Slot> {
  const keeper = await connectBackend(url);
  const { leavesState } = await readCatalog(keeper);
  const baseline = (await obstacleIn(keeper)) ? undefined : await Baseline.take(keeper, seeds);
  return new ResetSlot(
    database,
    url,
    keeper,
    baseline,
    new Wear(await readSizes(keeper)),
    leavesState,
  );
}

import type { Server } from '@kit/containers';
import { linger, saveSnapshot, startPostgresFrom } from '@kit/containers/internal';
import { messageOf } from '@kit/core';
import { USAGE, type Broker } from '../broker/protocol.js';
import { Cluster } from '../cluster/cluster.js';
import { newId } from '../cluster/names.js';
import type { GuardRules } from '../environment/guard.js';
import { BrokerThread } from './broker-thread.js';
import { explainExtension } from './extensions.js';
import type { PostgresSetup } from './handover.js';
import { rulesOf, type RunOrders } from './orders.js';
import { announce, fastestUrl, printableUrl } from './server.js';
import { stepsOf } from './steps.js';
import { withTearDown } from './tear-down.js';
import { contentKey, ensureTemplate, type Step, type Template } from './template.js';

const MOST_REBUILDS = 5;
const KEEP_MS = 3_600_000;
const NOTHING_CAME =
  "Kit: nothing in this run connected to Kit's Postgres. If the tests use a database, they used " +
  'another one. Kit sets DATABASE_URL and the PG* variables; name any others in the `env` option.';

interface Sources {
  steps: Step[];
  rules: GuardRules;
}

function isAllCached(steps: readonly Step[]): boolean {
  return steps.every(({ hash }) => hash !== undefined);
}

function hashesOf(steps: readonly Step[]): string {
  return steps.map(({ hash }) => hash).join();
}

function summarise(steps: readonly Step[], { tables }: Template): void {
  const parts = (['migrations', 'seed'] as const).flatMap((option) => {
    const labels = steps.filter((step) => step.option === option).map(({ label }) => label);
    return labels.length === 0 ? [] : [`${option}: ${labels.join(', then ')}`];
  });
  if (parts.length > 0)
    console.log(`Kit: ${parts.join('; ')}; ${tables} table${tables === 1 ? '' : 's'}`);
}

/** A server, its template and its broker, from the start of a run to its end. It knows no runner. */
export class PostgresRun {
  /** What the tests need, once `ready` has resolved. `refresh` replaces it. */
  setup!: PostgresSetup;
  /** It has resolved when `start` does, unless the orders let the start overlap. */
  readonly ready: Promise<void>;
  readonly #orders: RunOrders;
  readonly #usage = new Int32Array(new SharedArrayBuffer(8));
  readonly #tearDown: Promise<() => Promise<void>>;
  #server!: Server;
  #cluster!: Cluster;
  #thread: BrokerThread | undefined;
  #broker: Broker | undefined;
  /** What the template was last built from, if that is known. */
  #built: Step[] | undefined;
  #turn: Promise<unknown>;
  #isStopped = false;
  #major = 0;
  #kept = 0;

  private constructor(orders: RunOrders, thread: BrokerThread, onNothingToBuild: () => void) {
    this.#orders = orders;
    this.#thread = thread;
    this.#tearDown = withTearDown((undo) => this.#start(undo, onNothingToBuild));
    this.ready = this.#tearDown.then(() => undefined);
    this.#turn = this.ready.catch(() => undefined);
  }

  static start(orders: RunOrders, thread: BrokerThread): Promise<PostgresRun> {
    return new Promise((resolve, reject) => {
      const run: PostgresRun = new PostgresRun(orders, thread, () => {
        if (orders.mayOverlap) resolve(run);
      });
      run.ready.then(() => resolve(run), reject);
    });
  }

  get isReady(): boolean {
    return this.setup !== undefined;
  }

  /** Rejects if the start failed. */
  stop(): Promise<void> {
    this.#isStopped = true;
    return this.#inTurn(async () => (await this.#tearDown)());
  }

  /**
   * For watch mode: builds the template again if its sources may have changed. If that fails, the
   * tests get the error, because they must not pass on the old schema.
   */
  refresh(): Promise<void> {
    return this.#inTurn(async () => {
      await this.ready;
      if (this.setup.failure !== undefined || !isAllCached(this.#built ?? []))
        this.#built = undefined;
      return this.#rebuild();
    });
  }

  /** The same, but only for a change to files since the last build began. */
  catchUp(): Promise<void> {
    return this.#inTurn(() => this.#rebuild());
  }

  /** Lets the process end with the run still up. `stop` then holds it again. */
  unref(): void {
    this.#thread?.unref();
    this.#cluster.holdsProcess(false);
  }

  /** Says so, once, if test files ran and none of them came to Kit. It works while the process exits. */
  warnIfUnused(): void {
    if (this.#usage[USAGE.files] === 1 && this.#usage[USAGE.databases] === 0)
      console.warn(NOTHING_CAME);
    this.#usage.fill(0);
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  /** It goes round again if a file was saved meanwhile, because vitest drops that rerun. */
  async #rebuild(): Promise<void> {
    const fail = (error: unknown): undefined => {
      this.setup = { ...this.setup, failure: messageOf(error) };
    };
    for (let round = 0; round < MOST_REBUILDS && !this.#isStopped; round++) {
      const before = this.#built;
      const sources = await this.#read().catch(fail);
      this.#built = sources?.steps;
      if (sources === undefined || (before && hashesOf(before) === hashesOf(sources.steps))) return;
      this.#cluster.holdsProcess(true);
      await this.#stopBroker()
        .then(() => this.#serve(sources))
        .catch(fail);
    }
  }

  async #read(): Promise<Sources> {
    const rules = rulesOf(this.#orders);
    return { rules, steps: await stepsOf(this.#orders.options, this.#orders.root, rules) };
  }

  async #start(undo: (step: () => unknown) => void, onNothingToBuild: () => void): Promise<void> {
    undo(() => this.#thread?.end());
    const sources = await this.#read();
    const steps = (this.#built = sources.steps);
    const { image, version } = this.#orders.options;
    const server = (this.#server = await startPostgresFrom(
      { key: contentKey(steps), onSnapshot: isAllCached(steps) ? onNothingToBuild : undefined },
      { image, version },
      this.#orders.root,
    ));
    undo(() => {
      // The watcher removes a local server behind the run's back. A container cannot wait for that:
      // the end of a CI job kills the watcher, and the engine may live on.
      if (this.#kept === 0 && server.backend === 'local') return linger(server, 0);
      const stop = this.#kept > 0 ? linger(server, KEEP_MS) : undefined;
      if (stop === undefined) return server.stop();
      return console.log(
        `Kit: Postgres stays up for an hour with the data of the failed tests. Stop it with: ${stop}`,
      );
    });
    const cluster = (this.#cluster = await Cluster.connect(server.url, newId()));
    undo(() => cluster.close());
    this.#major = await announce(cluster, server);
    if (server.backend === 'external') {
      undo(() => cluster.sweep(true));
      await cluster.sweep();
    }
    await this.#serve(sources, () => saveSnapshot(server));
    undo(async () => {
      cluster.holdsProcess(true);
      this.warnIfUnused();
      await this.#stopBroker(true);
    });
  }

  async #serve({ steps, rules }: Sources, onCached?: () => Promise<void>): Promise<void> {
    const [server, cluster] = [this.#server, this.#cluster];
    const template = await ensureTemplate(cluster, steps, onCached).catch((error: unknown) => {
      throw explainExtension(error, this.#major);
    });
    if (template.isInDoubt) this.#built = undefined;
    summarise(steps, template);
    const { address, entrance } = (this.#broker = await (this.#thread ??= new BrokerThread()).start(
      {
        serverUrl: await fastestUrl(cluster, server),
        run: cluster.run,
        template: template.name,
        isExternal: server.backend === 'external',
        warmsRollback: this.#orders.warmsRollback,
        usage: this.#usage,
      },
    ));
    this.setup = { address, entrance, rules, serverUrl: printableUrl(server) };
  }

  async #stopBroker(isLast = false): Promise<void> {
    const [broker, thread] = [this.#broker, this.#thread];
    this.#broker = this.#thread = undefined;
    try {
      this.#kept += (await broker?.stop(isLast)) ?? 0;
    } finally {
      await thread?.end();
    }
  }
}

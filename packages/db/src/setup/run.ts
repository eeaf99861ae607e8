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
  /** What the tests need. `refresh` replaces it. */
  setup!: PostgresSetup;
  stop!: () => Promise<void>;
  readonly #orders: RunOrders;
  readonly #usage = new Int32Array(new SharedArrayBuffer(8));
  #server!: Server;
  #cluster!: Cluster;
  // It loads its code while the server starts and the migrations run.
  #thread: BrokerThread | undefined;
  #broker: Broker | undefined;
  /** The hashes of the sources at the last build. */
  #built = '';
  #turn: Promise<unknown> = Promise.resolve();
  #isStopped = false;
  #major = 0;
  #kept = 0;

  private constructor(orders: RunOrders) {
    this.#orders = orders;
  }

  static async start(orders: RunOrders): Promise<PostgresRun> {
    const run = new PostgresRun(orders);
    const tearDown = await withTearDown((undo) => run.#start(undo));
    run.stop = () => {
      run.#isStopped = true;
      return run.#inTurn(tearDown);
    };
    return run;
  }

  /**
   * For watch mode: builds the template again if its sources may have changed. If that fails, the
   * tests get the error, because they must not pass on the old schema.
   */
  refresh(): Promise<void> {
    return this.#inTurn(() => this.#rebuild(true));
  }

  /** The same, but only for a change to files since the last build began. */
  catchUp(): Promise<void> {
    return this.#inTurn(() => this.#rebuild(false));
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
  async #rebuild(retries: boolean): Promise<void> {
    for (let round = 0; round < MOST_REBUILDS && !this.#isStopped; round++) {
      try {
        const rules = rulesOf(this.#orders);
        const steps = await stepsOf(this.#orders.options, this.#orders.root, rules).catch(
          (error: unknown) => {
            this.#built = 'unreadable';
            throw error;
          },
        );
        const isInDoubt =
          this.setup.failure !== undefined || steps.some(({ hash }) => hash === undefined);
        if (hashesOf(steps) === this.#built && !(retries && round === 0 && isInDoubt)) return;
        this.#cluster.holdsProcess(true);
        await this.#stopBroker();
        await this.#serve(steps, rules);
      } catch (error) {
        this.setup = { ...this.setup, failure: messageOf(error) };
      }
    }
  }

  async #start(undo: (step: () => unknown) => void): Promise<void> {
    const rules = rulesOf(this.#orders);
    const steps = await stepsOf(this.#orders.options, this.#orders.root, rules);
    this.#thread = new BrokerThread();
    undo(() => this.#thread?.end());
    const {
      options: { image, version },
      root,
    } = this.#orders;
    const server = (this.#server = await startPostgresFrom(
      contentKey(steps),
      { image, version },
      root,
    ));
    undo(() => {
      // The watcher removes a local server behind the run's back.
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
    await this.#serve(steps, rules, () => saveSnapshot(server));
    undo(async () => {
      cluster.holdsProcess(true);
      this.warnIfUnused();
      await this.#stopBroker(true);
    });
  }

  async #serve(steps: Step[], rules: GuardRules, onCached?: () => Promise<void>): Promise<void> {
    const [server, cluster] = [this.#server, this.#cluster];
    this.#built = hashesOf(steps);
    const template = await ensureTemplate(cluster, steps, onCached).catch((error: unknown) => {
      throw explainExtension(error, this.#major);
    });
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

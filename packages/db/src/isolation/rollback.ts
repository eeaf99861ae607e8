import type { Cluster } from '../cluster/cluster.js';
import { TEST_ENDED } from '../proxy/guest.js';
import type { Journal } from '../proxy/journal.js';
import { readCatalog, type Catalog } from '../rollback/catalog.js';
import { Session } from '../rollback/session.js';
import { FORGET_SETTINGS } from '../rollback/settings.js';
import { MARK_STATEMENTS, SharedBackend, type Prepared } from '../rollback/shared-backend.js';
import { PREPARE_STAMP, STAMP } from '../rollback/stamp.js';
import { installStandIns } from '../rollback/stand-ins.js';
import type { Backend } from '../wire/backend.js';
import { connectBackend } from '../wire/connect.js';
import { close, parse, sqlError } from '../wire/messages.js';
import { Layers, LOCKED } from './layers.js';
import { readSequences, restoreSequences, type Sequences } from './sequences.js';
import type { Slot, Tenancy } from './slot.js';
import { readSizes, Wear, type Sizes } from './wear.js';

/** pg_class and pg_attribute, which rolled-back DDL fills with dead rows. */
const BUSIEST_CATALOGS = ['1259', '1249'];
const MODES = [
  'default_transaction_isolation',
  'default_transaction_read_only',
  'default_transaction_deferrable',
];

const OWN_STATEMENTS = ['kit_locked', STAMP, ...Object.keys(MARK_STATEMENTS)];

async function connect(url: string, hasStandIns: boolean): Promise<Backend> {
  const backend = await connectBackend(
    url,
    new Map([['idle_in_transaction_session_timeout', '0']]),
  );
  for (const [name, sql] of Object.entries(MARK_STATEMENTS))
    backend.send(parse(name, Buffer.from(sql)));
  await backend.run([`prepare kit_locked as ${LOCKED}`, ...(hasStandIns ? [PREPARE_STAMP] : [])]);
  return backend;
}

/** One backend, whose transaction is rolled back after each test. */
class RollbackSlot implements Slot {
  readonly database: string;
  readonly #url: string;
  readonly #sequences: Sequences;
  readonly #wear: Wear;
  #prepared: Prepared;

  constructor(database: string, url: string, prepared: Prepared, sequences: Sequences, wear: Wear) {
    this.database = database;
    this.#url = url;
    this.#prepared = prepared;
    this.#sequences = sequences;
    this.#wear = wear;
  }

  get isHealthy(): boolean {
    return this.#prepared.backend.lost === undefined;
  }

  open(journal: Journal): Tenancy {
    const shared = new SharedBackend(this.#prepared, journal);
    const sessions = new Set<Session>();
    const layers = new Layers(shared, this.#sequences, () =>
      [...sessions].map(({ connection }) => connection),
    );
    const interrupt = async (reason: string): Promise<void> => {
      const busy = [...sessions].filter(({ isBusy }) => isBusy);
      await Promise.all(busy.map((session) => session.interrupt(sqlError(TEST_ENDED, reason))));
    };
    return {
      async serve(guest) {
        const session = new Session(guest, shared);
        sessions.add(session);
        await session.serve().finally(() => sessions.delete(session));
      },
      end(reason) {
        shared.close(reason);
        return interrupt(reason);
      },
      keep: async () => void (await shared.backend.run(['commit'])),
      async setTime(ms) {
        if (!shared.prepared.hasStandIns)
          throw new Error(
            "setTime() needs superuser rights, to replace now() in the test's database. Kit's own servers give them.",
          );
        shared.shift = (ms - Date.now()) / 1000;
      },
      clean: () => this.#clean(shared),
      layers: {
        push: () => layers.push(),
        pop: (reason) => interrupt(reason).then(() => layers.pop()),
      },
    };
  }

  close(): void {
    this.#prepared.backend.close();
  }

  async #clean(shared: SharedBackend): Promise<boolean> {
    const { backend } = shared;
    if (shared.isSpoiled || shared.hasNewStatistics) return false;
    let written: string[] = [];
    if (shared.mark !== 'absent') {
      // The application's settings must not hinder the clean-up.
      const first = shared.settings?.size === 0 ? [] : FORGET_SETTINGS;
      const results = await backend.run([...first, 'execute kit_locked', 'rollback']);
      written = (results.at(-2)?.flat() ?? []) as string[];
    }
    for (const name of shared.statementNames)
      if (!OWN_STATEMENTS.includes(name)) backend.send(close('S', name));
    await backend.run([
      ...restoreSequences(this.#sequences, written),
      'discard sequences',
      'select pg_advisory_unlock_all()',
    ]);
    if (
      await this.#wear.isWornAfter(
        backend,
        shared.hasChangedSchema ? [...written, ...BUSIEST_CATALOGS] : written,
      )
    )
      return false;
    if (shared.hasCustomSettings || shared.hasChangedSchema) {
      backend.close();
      this.#prepared = {
        ...this.#prepared,
        backend: await connect(this.#url, this.#prepared.hasStandIns),
      };
    }
    return true;
  }
}

/** What is the same in every copy of one database. */
interface Survey {
  catalog: Catalog;
  sequences: Sequences;
  sizes: Sizes;
}

async function surveyOf(backend: Backend): Promise<Survey> {
  return {
    catalog: await readCatalog(backend),
    sequences: await readSequences(backend),
    sizes: await readSizes(backend),
  };
}

async function copyWithStandIns(
  cluster: Cluster,
  template: string,
): Promise<{ name: string; hasStandIns: boolean }> {
  const name = await cluster.copy(template);
  const preparer = await connectBackend(cluster.urlOf(name));
  const hasStandIns = await installStandIns(preparer).finally(() => preparer.close());
  await cluster.query(`alter database ${name} allow_connections false`);
  await cluster.vacate(name);
  return { name, hasStandIns };
}

/** Gives a maker of slots. They are copies of one copy of the template, which has the stand-ins. */
export function rollbackSlots(cluster: Cluster, template: string): () => Promise<Slot> {
  let base: Awaited<ReturnType<typeof copyWithStandIns>> | undefined;
  let survey: Survey | undefined;
  return async () => {
    const { name, hasStandIns } = (base ??= await copyWithStandIns(cluster, template));
    const database = await cluster.copy(name);
    const url = cluster.urlOf(database);
    const backend = await connect(url, hasStandIns);
    const modes = await backend.rows(
      `select name, current_setting(name) from unnest('{${MODES.join()}}'::text[]) name`,
    );
    const { catalog, sequences, sizes } = (survey ??= await surveyOf(backend));
    const prepared = {
      backend,
      hasStandIns,
      catalog,
      parameters: new Map(backend.parameters),
      defaults: new Map(modes as [string, string][]),
    };
    return new RollbackSlot(database, url, prepared, sequences, new Wear(sizes));
  };
}

import pg from 'pg';
import type { Cluster } from '../cluster/cluster.js';
import type { Copies } from '../cluster/copies.js';
import { NO_SETTINGS, sameSettings } from '../rollback/settings.js';
import type { Backend } from '../wire/backend.js';
import { connectBackend, type Settings } from '../wire/connect.js';

interface EarlySession {
  backend: Backend;
  settings: Settings;
  /** What `termsOf` gave before the login. */
  terms: string;
}

interface Copy {
  name: string;
  early?: EarlySession;
}

/**
 * A query for what Postgres reads only at a login: the database's row, the role's, and the settings
 * of both. It finds nothing where a login depends on more: a trigger, another role that it takes
 * on, or a configuration that was loaded after the session began.
 */
function termsOf(database: string): string {
  return `
    select row(d, r, array(select s::text from pg_catalog.pg_db_role_setting s
      where setdatabase in (0, d.oid) and setrole in (0, r.oid) order by setdatabase, setrole))::text as terms
    from pg_catalog.pg_database d, pg_catalog.pg_roles r
    where datname = ${pg.escapeLiteral(database)} and rolname = session_user
      and pg_catalog.to_jsonb(d) ->> 'dathasloginevt' is distinct from 'true' and current_user = session_user
      and pg_catalog.pg_conf_load_time() < (select backend_start from pg_catalog.pg_stat_get_activity(pg_catalog.pg_backend_pid()))`;
}

/** Whether a login now would give the same session. Asking also starts its idle time anew. */
async function isCurrent({ backend, terms }: EarlySession, database: string): Promise<boolean> {
  const rows = await backend.rows(termsOf(database)).catch(() => []);
  return rows[0]?.[0] === terms;
}

/**
 * The database for the next test file that connects, with a session that waits in it. No file knows
 * its name until then. The session has the settings that the last files logged in with.
 */
export class Spare {
  readonly #cluster: Cluster;
  readonly #copies: Copies;
  #mayLogIn: boolean;
  #next: Promise<Copy> | undefined;
  /** The settings of the last file's first login, and whether the file before it had the same. */
  #last: Settings | undefined = NO_SETTINGS;
  #isSteady = true;
  #isClosed = false;

  /** `mayLogIn` is for Kit's own servers: handing a session over writes to a catalog of the whole server. */
  constructor(cluster: Cluster, copies: Copies, mayLogIn: boolean) {
    this.#cluster = cluster;
    this.#copies = copies;
    this.#mayLogIn = mayLogIn;
  }

  /** Makes one before anyone asks. */
  warm(): void {
    if (this.#next !== undefined || this.#isClosed) return;
    this.#next = this.#make(this.#mayLogIn && this.#isSteady ? this.#last : undefined);
    this.#next.catch(() => undefined);
  }

  /**
   * Makes it the database `name`. Gives its session if that is what a login with `settings` would
   * get. Otherwise, and without `settings`, nobody is connected.
   */
  async take(name: string, settings?: Settings): Promise<Backend | undefined> {
    const next = this.#next ?? this.#make(undefined);
    this.#next = undefined;
    this.#isSteady = settings !== undefined && sameSettings(this.#last, settings);
    this.#last = settings;
    const backend = await this.#handOver(await next, name, settings);
    this.warm();
    return backend;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const copy = await this.#next?.catch(() => undefined);
    copy?.early?.backend.close();
  }

  async #handOver(
    { name: old, early }: Copy,
    name: string,
    settings: Settings | undefined,
  ): Promise<Backend | undefined> {
    if (early && sameSettings(settings, early.settings) && (await isCurrent(early, old))) {
      // ALTER DATABASE does just this, but not under a session, whose client might know the old name.
      const sql = 'update pg_catalog.pg_database set datname = $1 where datname = $2';
      await this.#cluster.query(sql, [name, old]);
      return early.backend;
    }
    if (early) await this.#dismiss(early, old);
    await this.#cluster.query(`alter database ${old} rename to ${name}`);
    return undefined;
  }

  async #make(settings: Settings | undefined): Promise<Copy> {
    const name = await this.#copies.make();
    // If this login fails, the file's own gets the error.
    return { name, early: settings && (await this.#logIn(name, settings).catch(() => undefined)) };
  }

  async #logIn(name: string, settings: Settings): Promise<EarlySession | undefined> {
    const [row] = await this.#cluster.query<{ terms: string }>(termsOf(name));
    if (row === undefined) return undefined;
    const backend = await connectBackend(this.#cluster.urlOf(name), settings);
    const early = { backend, settings, terms: row.terms };
    if (await isCurrent(early, name)) return early;
    // The next would most likely be in vain too.
    this.#mayLogIn = false;
    await this.#dismiss(early, name);
    return undefined;
  }

  async #dismiss({ backend }: EarlySession, database: string): Promise<void> {
    backend.close();
    await this.#cluster.vacate(database);
  }
}

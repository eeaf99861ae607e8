import type { Socket } from 'node:net';
import { messageOf, now, sleep } from '@kit/core';
import pg from 'pg';
import { connectClient } from '../wire/connect.js';
import { databaseName, newId, readName } from './names.js';

const TEMPLATE_LIFE_MS = 7 * 24 * 3600 * 1000;
const NO_SUCH_DATABASE = '3D000';

function wentDown(error: unknown): Error {
  return new Error(
    `Postgres went down during the run (${messageOf(error)}). Was it stopped, or killed for lack of memory?`,
    { cause: error },
  );
}

/** Makes and drops the databases of one run. Its open connection tells other runs that it lives. */
export class Cluster {
  readonly serverUrl: string;
  readonly run: string;
  #client: pg.Client | undefined;
  #isClosed = false;
  #strategy = '';
  #last: Promise<unknown> = Promise.resolve();

  private constructor(serverUrl: string, run: string) {
    this.serverUrl = serverUrl;
    this.run = run;
  }

  static async connect(serverUrl: string, run: string): Promise<Cluster> {
    const cluster = new Cluster(serverUrl, run);
    await cluster.#open();
    return cluster;
  }

  /** Queries run one at a time, in the order of the calls. A connection that was lost is made again. */
  async query<Row extends pg.QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    const result = this.#last.then(async () => {
      const client = this.#client ?? (await this.#reopen());
      return client.query<Row>(sql, values).catch((error: unknown) => {
        const isLost = !this.#isClosed && !(error instanceof pg.DatabaseError);
        throw isLost ? wentDown(error) : error;
      });
    });
    this.#last = result.catch(() => undefined);
    return (await result).rows;
  }

  /** The comment on a database that this run's tests made. */
  get mark(): string {
    return `Made by ${databaseName('run', this.run, '0')}`;
  }

  /** Lets the process end while the connection is open, or not. */
  holdsProcess(holds: boolean): void {
    (this.#client?.connection.stream as Socket | undefined)?.[holds ? 'ref' : 'unref']();
  }

  urlOf(database: string): string {
    const url = new URL(this.serverUrl);
    url.pathname = `/${encodeURI(database)}`;
    return url.href;
  }

  /** Copies `template` into a new database of this run, with what ALTER DATABASE SET gave it. */
  async copy(template: string): Promise<string> {
    const name = databaseName('run', this.run, newId());
    await this.query(`create database ${name} template ${template}${this.#strategy}`);
    const settings = await this.query<{ role: string | null; name: string; value: string }>(
      `select nullif(setrole, 0)::regrole::text as role,
         split_part(each, '=', 1) as name, substr(each, strpos(each, '=') + 1) as value
       from pg_db_role_setting join pg_database d on d.oid = setdatabase, unnest(setconfig) each
       where datname = $1`,
      [template],
    );
    for (const { role, name: setting, value } of settings) {
      // FROM CURRENT, because a list such as search_path cannot be given as one literal.
      await this.query(
        `select set_config(${pg.escapeLiteral(setting)}, ${pg.escapeLiteral(value)}, true);
         alter ${role === null ? '' : `role ${role} in`} database ${name} set ${pg.escapeIdentifier(setting)} from current`,
      );
    }
    return name;
  }

  /** Waits up to `ms` for the connections to a database to go. Resolves to whether they have. */
  async isVacatedWithin(database: string, ms: number): Promise<boolean> {
    const deadline = now() + ms;
    const sql =
      "select from pg_stat_activity where datname = $1 and backend_type = 'client backend'";
    while ((await this.query(sql, [database])).length > 0) {
      if (now() > deadline) return false;
      await sleep(2);
    }
    return true;
  }

  /** Ends the connections to a database. Postgres itself would look only every 100 ms. */
  async vacate(database: string): Promise<void> {
    await this.query(
      "select pg_terminate_backend(pid) from pg_stat_activity where datname = $1 and backend_type = 'client backend'",
      [database],
    );
    await this.isVacatedWithin(database, 1000);
  }

  async drop(database: string): Promise<void> {
    await this.vacate(database);
    const prepared = await this.query<{ gid: string }>(
      'select gid from pg_prepared_xacts where database = $1',
      [database],
    );
    if (prepared.length > 0) {
      const inside = await connectClient(this.urlOf(database));
      for (const { gid } of prepared)
        await inside.query(`rollback prepared ${pg.escapeLiteral(gid)}`);
      await inside.end();
    }
    const quoted = pg.escapeIdentifier(database);
    if (readName(database) === undefined)
      await this.query(`alter database ${quoted} is_template false`).catch(() => undefined);
    await this.query(`drop database if exists ${quoted} with (force)`).catch(
      (error: pg.DatabaseError) => {
        if (error.code !== NO_SUCH_DATABASE) throw error;
      },
    );
  }

  /** Takes a database out of this run, so that nothing drops it. Gives its new name. */
  async keep(database: string): Promise<string> {
    const name = databaseName('kept', this.run, newId());
    await this.vacate(database);
    await this.query(`alter database ${database} rename to ${name}`);
    return name;
  }

  /** Drops the databases of dead runs, templates unused for a week, and if asked this run's own. */
  async sweep(own = false): Promise<void> {
    const databases = await this.query<{ name: string; used: string | null }>(
      `select datname as name, shobj_description(oid, 'pg_database') as used from pg_database
       where pg_has_role(datdba, 'usage')`,
    );
    // Read second: a run that starts in between has no database in the list above.
    const living = await this.query<{ name: string }>(
      'select application_name as name from pg_stat_activity',
    );
    for (const { name, used } of databases) {
      const { purpose, owner } =
        readName(name) ?? readName(used?.match(/^Made by (\w+)$/)?.[1] ?? '') ?? {};
      const isDead =
        owner === this.run ? own : !living.some((each) => each.name === `kit:${owner}`);
      const isStale = Date.now() - Date.parse(used?.split(' ')[0] ?? '') > TEMPLATE_LIFE_MS;
      if ((purpose === 'run' && isDead) || (purpose === 'template' && isStale))
        await this.drop(name);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#client?.end();
  }

  async #open(): Promise<pg.Client> {
    const client = await connectClient(this.serverUrl);
    client.once('error', () => (this.#client = undefined));
    // A server's limits on idle sessions and slow statements are not meant for this connection.
    await client.query(
      `select set_config(name, case name when 'application_name' then $1 else '0' end, false) from pg_settings
       where name in ('application_name', 'statement_timeout', 'lock_timeout', 'idle_session_timeout')`,
      [`kit:${this.run}`],
    );
    // Copying files takes two checkpoints, which are cheap only where nothing is synced to disk.
    const { rowCount } = await client.query(
      "select where current_setting('fsync') = 'off' and current_setting('server_version_num')::int >= 150000",
    );
    this.#strategy = rowCount === 1 ? ' strategy file_copy' : '';
    return (this.#client = client);
  }

  async #reopen(): Promise<pg.Client> {
    if (this.#isClosed) throw new Error('The run has ended.');
    return this.#open().catch((error: unknown) => {
      throw wentDown(error);
    });
  }
}

import type { Socket } from 'node:net';
import pg from 'pg';
import { truncate } from './truncate.js';

/** A database that one test has to itself. */
export interface Database {
  /** For any driver, ORM or child process. */
  readonly url: string;
  /** A pool on `url`, closed when the test ends. */
  readonly pool: pg.Pool;
  /** One query on the pool. */
  query<Row extends pg.QueryResultRow = Record<string, unknown>>(
    this: void,
    sql: string,
    values?: readonly unknown[],
  ): Promise<pg.QueryResult<Row>>;
  /** Empties these tables and no others. It refuses if a foreign key stands in the way. */
  truncate(this: void, ...tables: [string, ...string[]]): Promise<void>;
}

/** A pool that names the test when it is used after the end. */
class TestPool extends pg.Pool {
  refusal: string | undefined;

  override connect(): Promise<pg.PoolClient>;
  override connect(callback: Parameters<pg.Pool['connect']>[0]): void;
  override connect(callback?: Parameters<pg.Pool['connect']>[0]): Promise<pg.PoolClient> | void {
    if (this.refusal === undefined) return callback ? super.connect(callback) : super.connect();
    const error = new Error(this.refusal);
    return callback ? callback(error, undefined, () => undefined) : Promise.reject(error);
  }
}

/** Gives the test's handle, and the function that closes it with the error for late queries. */
export function openHandle(url: string): [Database, close: (refusal: string) => void] {
  const { username: user, password, hostname: host, port, pathname } = new URL(url);
  const clients = new Set<pg.PoolClient>();
  let pool: TestPool | undefined;
  let refusal: string | undefined;

  function currentPool(): TestPool {
    // An application that was handed the pool may have ended it.
    if (pool !== undefined && (!pool.ending || refusal !== undefined)) return pool;
    const login = {
      user: decodeURIComponent(user),
      password,
      host,
      port: Number(port),
      database: pathname.slice(1),
    };
    // No idle timer: fake timers would fire it, and the pool ends with the test anyway.
    pool = new TestPool({ ...login, ssl: false, idleTimeoutMillis: 0 });
    pool.refusal = refusal;
    pool.on('error', () => undefined);
    pool.on('connect', (client) => clients.add(client.on('error', () => undefined)));
    pool.on('remove', (client) => clients.delete(client));
    return pool;
  }

  const handle: Database = {
    url,
    get pool() {
      return currentPool();
    },
    query: (sql, values) => currentPool().query(sql, values as unknown[]),
    truncate: (...tables) => truncate(currentPool(), tables),
  };
  const close = (text: string): void => {
    refusal = text;
    if (pool === undefined) return;
    pool.refusal = text;
    // Not awaited: a client that was never released would hold it up for ever.
    if (!pool.ending) void pool.end();
    for (const client of clients)
      ((client as unknown as pg.Client).connection.stream as Socket).unref();
  };
  return [handle, close];
}

import { inspect, types } from 'node:util';
import type pg from 'pg';
import { TestPool, type EarlyClient } from './test-pool.js';
import { truncate } from './truncate.js';

/** Further from 1970, a double no longer holds each microsecond. */
const LATEST = Date.UTC(2241, 0);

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
  /**
   * Moves the database's clock to `date`, from where it runs on, for every transaction that starts
   * afterwards. It works under `rollback` only.
   *
   * @example
   * await db.setTime(new Date('2030-01-01'));
   */
  setTime(this: void, date: Date): Promise<void>;
}

/** What leads to a database. */
export interface Access {
  url: string;
  client?: EarlyClient;
  setTime(ms: number): Promise<void>;
}

/** Gives the test's handle, and the function that closes it with the error for late queries. */
export function openHandle(access: Access): [Database, close: (refusal: string) => void] {
  const { url } = access;
  let early = access.client;
  let pool: TestPool | undefined;
  let refusal: string | undefined;

  function takeEarly(): EarlyClient | undefined {
    const client = early;
    early = undefined;
    return client;
  }

  function currentPool(): TestPool {
    // An application that was handed the pool may have ended it.
    if (pool === undefined || (pool.ending && refusal === undefined))
      pool = new TestPool(url, takeEarly);
    if (refusal !== undefined) pool.shut(refusal);
    return pool;
  }

  const handle: Database = {
    url,
    get pool() {
      return currentPool();
    },
    query: (sql, values) => currentPool().query(sql, values as unknown[]),
    truncate: (...tables) => truncate(currentPool(), tables),
    async setTime(date) {
      if (!types.isDate(date) || !(Math.abs(date.getTime()) <= LATEST))
        throw new TypeError(
          `setTime() needs a valid Date from the year 1700 to 2240, but got ${inspect(date)}.`,
        );
      if (refusal !== undefined) throw new Error(refusal);
      await access.setTime(date.getTime());
    },
  };
  const close = (text: string): void => {
    refusal = text;
    pool?.shut(text);
    void takeEarly()?.end();
  };
  return [handle, close];
}

import type { Socket } from 'node:net';
import pg from 'pg';
import { PASSWORD_AHEAD } from '../broker/protocol.js';

type Connected = Parameters<pg.Pool['connect']>[0];

type Startable = { getStartupConf: (this: pg.Client) => object };
const { getStartupConf: pgStartup } = pg.Client.prototype as unknown as Startable;

function configOf(url: string): pg.ClientConfig {
  const { username, password, hostname: host, port, pathname } = new URL(url);
  return {
    user: decodeURIComponent(username),
    password,
    host,
    port: Number(port),
    database: pathname.slice(1),
    ssl: false,
  };
}

function socketOf(client: pg.Client | pg.PoolClient): Socket {
  return client.connection.stream as Socket;
}

/** A client that logs in before its test begins. To a pool it looks like a new one. */
export class EarlyClient extends pg.Client {
  readonly #login: Promise<Error | undefined>;

  constructor(url: string) {
    super(configOf(url));
    this.on('error', () => undefined);
    this.#login = super.connect().then(
      () => undefined,
      (error: Error) => error,
    );
    socketOf(this).unref();
  }

  /** pg's own method is private. If pg stops calling it, the proxy asks for the password. */
  getStartupConf(): object {
    return { ...pgStartup.call(this), [PASSWORD_AHEAD]: this.password };
  }

  override connect(callback?: unknown): never {
    socketOf(this).ref();
    return this.#login.then(callback as (error?: Error) => void) as never;
  }
}

/** A pool that names its test when it is used after the end. */
export class TestPool extends pg.Pool {
  readonly #clients = new Set<pg.PoolClient>();
  #refusal: string | undefined;

  constructor(url: string, first?: () => EarlyClient | undefined) {
    const Client = function (config: pg.ClientConfig) {
      return first?.() ?? new pg.Client(config);
    } as unknown as typeof pg.Client;
    // No idle timer: fake timers would fire it, and the pool ends with the test anyway.
    super({ ...configOf(url), idleTimeoutMillis: 0, Client });
    this.on('error', () => undefined);
    this.on('connect', (client) => this.#clients.add(client.on('error', () => undefined)));
    this.on('remove', (client) => this.#clients.delete(client));
  }

  override connect(): Promise<pg.PoolClient>;
  override connect(callback: Connected): void;
  override connect(callback?: Connected): Promise<pg.PoolClient> | void {
    if (this.#refusal === undefined) return callback ? super.connect(callback) : super.connect();
    const error = new Error(this.#refusal);
    return callback ? callback(error, undefined, () => undefined) : Promise.reject(error);
  }

  shut(refusal: string): void {
    this.#refusal = refusal;
    // Not awaited: a client that was never released would hold it up for ever.
    if (!this.ending) void this.end();
    for (const client of this.#clients) socketOf(client).unref();
  }
}

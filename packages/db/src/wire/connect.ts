import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { now, sleep } from '@kit/core';
import pg from 'pg';
import { Backend } from './backend.js';

/** Settings that a connection starts with, by their lower-case names. */
export type Settings = ReadonlyMap<string, string>;

/** Too many connections, and a server that is recovering from a crash. */
const PASSING = ['53300', '57P03'];
const WAIT_LIMIT_MS = 60_000;

/** Logs in, and waits while the server has no connection to spare or is recovering. */
export async function connectClient(
  url: string,
  prepare?: (client: pg.Client) => void,
): Promise<pg.Client> {
  const deadline = now() + WAIT_LIMIT_MS;
  for (let isFirst = true; ; isFirst = false) {
    const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: WAIT_LIMIT_MS });
    client.on('error', () => undefined);
    prepare?.(client);
    try {
      await client.connect();
      return client;
    } catch (error) {
      await client.end();
      const isPassing = PASSING.includes((error as pg.DatabaseError).code ?? '');
      // If one attempt took all the time, it may be this thread that was held up.
      if (now() > deadline ? !isFirst : !isPassing) throw error;
      await sleep(25 + Math.random() * 100);
    }
  }
}

function withSettings(url: string, settings: Settings): string {
  if (settings.size === 0) return url;
  const target = new URL(url);
  const flags = [...settings].map(
    ([name, value]) => `-c ${`${name}=${value}`.replace(/[\\\s]/g, '\\$&')}`,
  );
  target.searchParams.set(
    'options',
    [target.searchParams.get('options') ?? '', ...flags].join(' ').trim(),
  );
  return target.href;
}

/** Lets pg do TLS and authentication, then takes its socket over. */
export async function connectBackend(
  url: string,
  settings: Settings = new Map(),
): Promise<Backend> {
  const parameters = new Map<string, string>();
  const client = await connectClient(withSettings(url, settings), ({ connection }) =>
    (connection as EventEmitter).on('parameterStatus', (status: Record<string, string>) =>
      parameters.set(status.parameterName ?? '', status.parameterValue ?? ''),
    ),
  );
  const { processID: pid, secretKey: secret } = client as unknown as {
    processID: number;
    secretKey: number;
  };
  const { host, port } = client;
  const socket = client.connection.stream.removeAllListeners('data') as Socket;
  const address = host.startsWith('/') ? { path: `${host}/.s.PGSQL.${port}` } : { host, port };
  return new Backend({ socket, pid, secret, parameters, address });
}

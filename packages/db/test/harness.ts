import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { afterAll, beforeAll, inject, type TestContext } from 'vitest';
import { startBroker } from '../src/broker/broker.js';
import { Cluster } from '../src/cluster/cluster.js';
import { newId } from '../src/cluster/names.js';
import { database, type DatabaseOptions } from '../src/index.js';
import { keyOf } from '../src/setup/handover.js';
import { provide } from '../src/setup/provided.js';
import { stepsOf } from '../src/setup/steps.js';
import { ensureTemplate } from '../src/setup/template.js';

export const TESTDATA = fileURLToPath(new URL('../testdata/', import.meta.url));

/** Serves `database(t)` from a broker in this very thread, where coverage and debuggers see it. */
export function useBroker(name?: string, folders = ['migrations']) {
  const stops: (() => unknown)[] = [];
  beforeAll(async () => {
    const serverUrl = inject('serverUrl');
    const cluster = await Cluster.connect(serverUrl, newId());
    const template = await ensureTemplate(
      cluster,
      await stepsOf({ migrations: folders }, TESTDATA, { targets: [], allowed: [], map: {} }),
    );
    const broker = await startBroker({ serverUrl, run: cluster.run, template: template.name });
    stops.push(provide(undefined, keyOf(name), { address: broker.address, serverUrl }));
    stops.push(
      () => broker.stop(),
      () => cluster.sweep(true),
      () => cluster.close(),
    );
  }, 120_000);
  afterAll(async () => {
    for (const stop of stops) await stop();
  }, 120_000);
}

/** A test inside a test: it ends, and may fail, while the real one goes on. */
export function innerTest(name = 'the inner test') {
  const hooks: (() => unknown)[] = [];
  const result = { state: 'run' };
  const scope: any = {
    task: { name, result, file: { filepath: newId() } },
    onTestFinished: (hook: () => unknown) => hooks.unshift(hook),
  };
  async function end(state = 'pass') {
    result.state = state;
    for (const hook of hooks.splice(0)) await hook();
  }
  return { scope, end };
}

/** Opens a database in an inner test. */
export async function borrow(options?: DatabaseOptions) {
  const { scope, end } = innerTest();
  return { db: await database(scope, options), end };
}

export async function connect(t: TestContext, url: string, config: pg.ClientConfig = {}) {
  const client = new pg.Client({ connectionString: url, ...config });
  client.on('error', () => {});
  t.onTestFinished(() => client.end());
  await client.connect();
  return client;
}

export async function value(
  client: { query(sql: string): Promise<{ rows: object[] }> },
  sql: string,
) {
  return Object.values<any>((await client.query(sql)).rows[0] ?? {})[0];
}

/** The URL of the same database on the real server, past the proxy. */
export function directUrl(url: string) {
  const direct = new URL(inject('serverUrl'));
  direct.pathname = new URL(url).pathname;
  return direct.href;
}

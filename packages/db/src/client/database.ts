import {
  callSite,
  checkOptions,
  scopeOf,
  type CallSite,
  type AnyScope,
  type TestScope,
} from '@kit/core';
import { endedMessage, ISOLATIONS, type Isolation } from '../broker/protocol.js';
import { BrokerClient } from './broker-client.js';
import { openHandle, type Database } from './handle.js';
import { takeLeaseAhead } from './lease-ahead.js';
import { endedInQueue, oncePerTest, type Holding } from './per-test.js';
import { checkName, findSetup } from '../setup/handover.js';
import { report } from './report.js';
import type { EarlyClient } from './test-pool.js';
import { workerState } from './worker-lease.js';

export interface DatabaseOptions {
  /** Default: `'rollback'`. */
  isolation?: Isolation;
  /** The `name` of a `setupPostgres`, in a project that has several. */
  name?: string;
}

/** How many databases each test holds. Its second must not queue behind tests that wait for its first. */
const held = new WeakMap<object, number>();

async function lease(
  { task }: TestScope,
  holding: Holding,
  isolation: Isolation,
  name: string | undefined,
  site: CallSite,
): Promise<{ url: string | null; client?: EarlyClient }> {
  const { address, serverUrl } = await findSetup('database(t)', name);
  if (holding.hasEnded) return { url: null };
  // Each case of a fuzz test has a task of its own, and the context of its test.
  const owner = task.context ?? task;
  const worker = workerState();
  if (worker.task?.context === owner && worker.lease?.token === address.token) {
    if (isolation === 'rollback' && worker.task === task) return worker.lease;
    worker.apart = isolation;
  }

  const broker = BrokerClient.to(address);
  const ahead = isolation === 'rollback' ? takeLeaseAhead(broker) : undefined;
  const id = ahead?.id ?? broker.nextId();
  const others = held.get(owner) ?? 0;
  held.set(owner, others + 1);
  holding.undo.push(async () => {
    held.set(owner, (held.get(owner) ?? 1) - 1);
    const { test } = holding;
    const [hasFailed, keep] = [task.result?.state === 'fail', process.env.KIT_KEEP === '1'];
    report(
      test,
      await broker.call('release', { lease: id, test, hasFailed, keep }),
      serverUrl,
      site,
    );
  });
  return (
    ahead ?? {
      url: await broker.call('lease', {
        lease: id,
        isolation,
        need: others > 0 ? 'urgent' : 'now',
      }),
    }
  );
}

/**
 * A database that equals the migrated template, for this test alone. All that the test does to it
 * is undone when the test ends. A second call with the same options gives the same database.
 *
 * @example
 * const db = await database(t);
 * await db.query('insert into users (email) values ($1)', ['a@example.com']);
 */
export async function database(scope: AnyScope, options: DatabaseOptions = {}): Promise<Database> {
  const t = scopeOf('database', scope);
  checkOptions('database', options, ['isolation', 'name']);
  const { isolation = 'rollback', name } = options;
  checkName('database', name);
  if (!ISOLATIONS.includes(isolation)) {
    throw new TypeError(
      `database() has no isolation "${isolation}". Use one of: ${ISOLATIONS.join(', ')}.`,
    );
  }
  const site = callSite(database);
  return oncePerTest(t, `${isolation} ${name ?? ''}`, async (holding) => {
    const { url, client } = await lease(t, holding, isolation, name, site);
    if (url === null || holding.hasEnded) throw endedInQueue(holding);
    const [handle, close] = openHandle(url, client);
    holding.undo.unshift(() => close(endedMessage(holding.test)));
    return handle;
  });
}

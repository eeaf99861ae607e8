import { checkOptions, checkScope, testName, type TestScope } from '@kit/core';
import { BrokerClient } from './broker/client.js';
import { openHandle, type Database } from './handle.js';
import { ISOLATIONS, type Isolation } from './isolation/slot.js';
import { checkName, findSetup } from './postgres-setup.js';
import { endedMessage } from './proxy/guest.js';
import { report } from './report.js';
import { workerState } from './worker-lease.js';

export interface DatabaseOptions {
  /** Default: `'rollback'`. */
  isolation?: Isolation;
  /** The `name` of a `setupPostgres`, in a project that has several. */
  name?: string;
}

const opened = new WeakMap<TestScope, Map<string, Promise<Database>>>();
/** How many databases each test holds. Its second must not queue behind tests that wait for its first. */
const holdings = new WeakMap<object, number>();

async function open(
  t: TestScope,
  { isolation = 'rollback', name }: DatabaseOptions,
  origin: Error,
  forget: () => void,
): Promise<Database> {
  const test = testName(t);
  const undo: (() => unknown)[] = [forget];
  let hasEnded = false;
  // Registered before any wait, so that a test that times out in the queue is cleaned up too.
  t.onTestFinished(async () => {
    hasEnded = true;
    for (const step of undo) await step();
  });
  const handleOn = (url: string | null): Database => {
    if (url === null || hasEnded)
      throw new Error(`"${test}" ended while it waited for a database.`);
    const [handle, close] = openHandle(url);
    undo.unshift(() => close(endedMessage(test)));
    return handle;
  };

  const { address, serverUrl } = await findSetup('database(t)', name);
  const { lease: ofWorker, task } = workerState();
  if (hasEnded) return handleOn(null);
  if (task === t.task && isolation === 'rollback' && ofWorker?.token === address.token)
    return handleOn(ofWorker.url);

  const broker = BrokerClient.to(address);
  const lease = broker.nextId();
  const held = holdings.get(t.task) ?? 0;
  holdings.set(t.task, held + 1);
  undo.push(async () => {
    holdings.set(t.task, (holdings.get(t.task) ?? 1) - 1);
    const hasFailed = t.task.result?.state === 'fail';
    const outcome = await broker.call('release', {
      lease,
      test,
      hasFailed,
      keep: process.env.KIT_KEEP === '1',
    });
    report(test, outcome, serverUrl, origin);
  });
  return handleOn(await broker.call('lease', { lease, isolation, isUrgent: held > 0 }));
}

/**
 * A database that equals the migrated template, for this test alone. All that the test does to it
 * is undone when the test ends. A second call with the same options gives the same database.
 *
 * @example
 * const db = await database(t);
 * await db.query('insert into users (email) values ($1)', ['a@example.com']);
 */
export async function database(t: TestScope, options: DatabaseOptions = {}): Promise<Database> {
  checkScope('database', t);
  checkOptions('database', options, ['isolation', 'name']);
  checkName('database', options.name);
  const { isolation = 'rollback', name = '' } = options;
  if (!ISOLATIONS.includes(isolation)) {
    throw new TypeError(
      `database() has no isolation "${isolation}". Use one of: ${ISOLATIONS.join(', ')}.`,
    );
  }
  // vitest sets the duration last of all, when no clean-up can be added any more.
  if (t.task.result?.duration !== undefined) throw new Error(endedMessage(testName(t)));

  const own = opened.get(t) ?? new Map<string, Promise<Database>>();
  const key = `${isolation} ${name}`;
  const opening = own.get(key) ?? open(t, options, new Error(), () => own.delete(key));
  opened.set(t, own.set(key, opening));
  return opening;
}

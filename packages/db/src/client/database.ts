import {
  callSite,
  checkOptions,
  isSuiteScope,
  scopeOf,
  type CallSite,
  type AnyScope,
  type TestScope,
} from '@kit/core';
import { endedMessage, ISOLATIONS, type Isolation } from '../broker/protocol.js';
import { BrokerClient } from './broker-client.js';
import { findSetup } from './find-setup.js';
import { openHandle, type Access, type Database } from './handle.js';
import { takeLeaseAhead } from './lease-ahead.js';
import { endedInQueue, oncePerTest, type Holding } from './per-test.js';
import { checkName } from '../setup/handover.js';
import { report } from './report.js';
import { workerState } from './worker-state.js';

export interface DatabaseOptions {
  /** Default: `'rollback'`. */
  isolation?: Isolation;
  /** The `name` of a `setupPostgres`, in a project that has several. */
  name?: string;
}

/** How many databases each test holds. Its second must not queue behind tests that wait for its first. */
const held = new WeakMap<object, number>();

/** Each case of a fuzz test has a task of its own, and the context of its test. */
function ownerOf({ task }: TestScope): object {
  return task.context?.task ?? task;
}

/** The application's database, if that is what the call means. */
function applications(t: TestScope, { isolation, name }: DatabaseOptions): Access | undefined {
  const { file } = workerState();
  if (file === undefined || name !== undefined) return undefined;
  if (isSuiteScope(t)) return isolation === undefined ? file : undefined;
  const isAlike =
    isolation === undefined || (isolation === 'rollback' && file.mode.isolation === isolation);
  return isAlike && file.mode.per === 'test' && file.isRunning(t.task) ? file : undefined;
}

async function lease(
  t: TestScope,
  holding: Holding,
  isolation: Isolation,
  name: string | undefined,
  site: CallSite,
): Promise<Access | undefined> {
  const { task } = t;
  const setup = await findSetup('database(t)', name);
  const { address, serverUrl } = setup;
  if (holding.hasEnded) return undefined;
  const owner = ownerOf(t);
  const { file } = workerState();
  if (file?.isOf(setup) && isSuiteScope(t)) {
    file.apart.set(holding, { isolation, site });
    holding.undo.push(() => file.apart.delete(holding));
  } else if (file?.isOf(setup)) {
    file.takeApart(owner, { isolation, site });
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
      { test, file: task.file?.filepath ?? test },
      await broker.call('release', { lease: id, test, hasFailed, keep }),
      serverUrl,
      site,
    );
  });
  const need = others > 0 ? 'urgent' : 'now';
  const url = ahead?.url ?? (await broker.call('lease', { lease: id, isolation, need }));
  if (url === null) return undefined;
  return { url, client: ahead?.client, setTime: (ms) => broker.call('setTime', { lease: id, ms }) };
}

/**
 * A database that equals the migrated template, for this test alone. All that the test does to it
 * is undone when the test ends. A second call with the same options gives the same database.
 *
 * Under the plugin, a call without options gives the application's database: with `t` if `per` is
 * `'test'`, and always with a `suiteScope()`.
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
  const shared = applications(t, options);
  return oncePerTest(t, shared?.url ?? `${isolation} ${name ?? ''}`, async (holding) => {
    const access = shared ?? (await lease(t, holding, isolation, name, site));
    if (access === undefined || holding.hasEnded) throw endedInQueue(holding);
    const [handle, close] = openHandle(access);
    holding.undo.unshift(() => close(endedMessage(holding.test)));
    return handle;
  });
}

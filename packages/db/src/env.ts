// A vitest setup file. It sets DATABASE_URL, and isolates each test behind that one URL.
import { testName } from '@kit/core';
import { afterAll, beforeEach } from 'vitest';
import { BrokerClient } from './client/broker-client.js';
import { findSetup } from './setup/handover.js';
import { whileConnectionsClose } from './client/quiet-close.js';
import { report } from './client/report.js';
import { workerState, type WorkerLease } from './client/worker-lease.js';

const { address, serverUrl } = await findSetup("'@kit/db/env'");
const state = workerState();

async function leaseForWorker(): Promise<WorkerLease> {
  if (state.lease?.token === address.token) return state.lease;
  const broker = BrokerClient.to(address);
  const id = broker.nextId();
  const url = await broker.call('lease', { lease: id, isolation: 'rollback', need: 'urgent' });
  return { broker, id, url: url ?? '', token: address.token, depth: 0 };
}

const lease = (state.lease = await leaseForWorker());

async function push(): Promise<void> {
  await lease.broker.call('push', { lease: lease.id });
  lease.depth++;
}

async function pop(test: string, hasFailed: boolean): Promise<void> {
  lease.depth--;
  const outcome = await whileConnectionsClose(() =>
    lease.broker.call('pop', { lease: lease.id, test, hasFailed }),
  );
  if (state.apart !== undefined && outcome.wasUsed) {
    outcome.problems.push(
      `This test used two databases: its own under '${state.apart}', and the one behind DATABASE_URL.`,
    );
  }
  state.apart = undefined;
  if (outcome.problems.length > 0) {
    outcome.problems.push(
      "Under '@kit/db/env', DATABASE_URL always leads to 'rollback'. For another isolation, give the application db.url.",
    );
  }
  if (hasFailed && process.env.KIT_KEEP === '1') {
    outcome.notes.push(
      "KIT_KEEP cannot keep data under '@kit/db/env': the file's other tests need its transaction.",
    );
  }
  report(test, outcome, serverUrl);
}

// A file that failed to load, or had no test to run, never reached its afterAll.
while (lease.depth > 0) await pop('an earlier file', false).catch(() => undefined);
await push();
process.env.DATABASE_URL = lease.url;

beforeEach(async (t) => {
  if (t.task.concurrent) {
    throw new Error(
      "'@kit/db/env' cannot isolate concurrent tests: they share one DATABASE_URL, so Kit cannot tell " +
        'whose query is whose. Drop .concurrent, or give each test its own URL with database(t).',
    );
  }
  await push();
  state.task = t.task;
  t.onTestFinished(() => {
    state.task = undefined;
    return pop(testName(t), t.task.result?.state === 'fail');
  });
});

afterAll(() => pop("the file's hooks", false));

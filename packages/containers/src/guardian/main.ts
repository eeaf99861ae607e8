// A process that outlives the test run. Its standard input closes however the run ends, SIGKILL
// included, and it then does the chores that it was last given.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { sleep } from '@kit/core';
import { doChores } from './chores.js';
import type { Orders } from './guardian.js';

// A job runner may signal every process at once. This one must still be here afterwards.
const signalled = new Promise((resolve) => {
  for (const name of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(name, resolve);
});

let orders: Orders = {};
for await (const line of createInterface({ input: process.stdin })) {
  orders = JSON.parse(line) as Orders;
}
if (orders.delay !== undefined) await Promise.race([signalled, sleep(orders.delay)]);
await doChores(orders);
if (orders.label !== undefined) {
  // The engine may have been in the middle of creating a container.
  await sleep(2000);
  await doChores(orders);
}
if (orders.ledger !== undefined) rmSync(orders.ledger, { force: true });
process.exit(0);

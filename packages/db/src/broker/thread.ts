// The broker has a thread of its own, so it answers while a test blocks in execFileSync.
import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { loadParser } from '../sql/parser.js';
import { startBroker } from './broker.js';
import type { BrokerConfig } from './protocol.js';

if (parentPort !== null) {
  const [[config]] = await Promise.all([
    once(parentPort, 'message') as Promise<[BrokerConfig]>,
    loadParser(),
  ]);
  const broker = await startBroker(config);
  parentPort.postMessage({ address: broker.address, entrance: broker.entrance });
  const [isLast] = (await once(parentPort, 'message')) as [boolean | undefined];
  parentPort.postMessage(await broker.stop(isLast));
}

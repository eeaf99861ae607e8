import { scopeOf, type AnyScope } from '@kit/core';
import { BrokerClient } from '../client/broker-client.js';
import type { Address } from '../broker/protocol.js';
import { endedInQueue, oncePerTest } from '../client/per-test.js';
import { missingSetup, provided } from '../setup/provided.js';

/**
 * An empty Redis keyspace for this test alone, emptied again when it ends. Pub/sub channels are
 * shared by all tests.
 *
 * @example
 * const client = new Redis((await redis(t)).url);
 */
export async function redis(scope: AnyScope): Promise<{ url: string }> {
  const t = scopeOf('redis', scope);
  return oncePerTest(t, 'redis', async (holding) => {
    const address = await provided<Address>('redis');
    if (address === undefined) throw missingSetup('redis(t)', 'Redis', '@kit/db/redis', '');
    if (holding.hasEnded) throw endedInQueue(holding);
    const broker = BrokerClient.to(address);
    const lease = broker.nextId();
    holding.undo.push(() => broker.call('returnKeyspace', { lease }));
    const url = await broker.call('takeKeyspace', { lease });
    if (url === null || holding.hasEnded) throw endedInQueue(holding);
    return { url };
  });
}

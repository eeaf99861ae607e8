import type { BrokerClient } from './broker-client.js';
import { EarlyClient } from './test-pool.js';

export interface Ahead {
  id: number;
  url: string;
  client: EarlyClient;
}

interface Supply {
  served: number;
  isAsking: boolean;
  next?: Ahead;
}

/** A short file would not earn back the extra copy of the database. */
const TESTS_BEFORE_ASKING = 3;
const supplies = new WeakMap<BrokerClient, Supply>();

/**
 * Takes the rollback database that was leased for the next test, if it has arrived, and asks for
 * another. The lease and the login then happen while the test before waits for its queries.
 */
export function takeLeaseAhead(broker: BrokerClient): Ahead | undefined {
  const supply = supplies.get(broker) ?? { served: 0, isAsking: false };
  supplies.set(broker, supply);
  const { next } = supply;
  supply.next = undefined;
  if (++supply.served >= TESTS_BEFORE_ASKING && !supply.isAsking) {
    const id = broker.nextId();
    supply.isAsking = true;
    broker.call('lease', { lease: id, isolation: 'rollback', need: 'later' }).then(
      (url) => {
        supply.isAsking = false;
        if (url !== null) supply.next = { id, url, client: new EarlyClient(url) };
      },
      // The next test asks for itself, and gets the error.
      () => undefined,
    );
  }
  return next;
}

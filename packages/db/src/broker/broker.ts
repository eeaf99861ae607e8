import { Cluster } from '../cluster/cluster.js';
import type { SeedRows } from '../isolation/baseline.js';
import { cloneSlot } from '../isolation/clone.js';
import { resetSlot } from '../isolation/reset.js';
import { rollbackSlot } from '../isolation/rollback.js';
import type { Isolation, Slot } from '../isolation/slot.js';
import { Stock } from './stock.js';
import { Proxy } from '../proxy/proxy.js';
import { loadParser } from '../sql/parser.js';
import { Lease } from './lease.js';
import type { Broker, BrokerConfig, Request } from './protocol.js';
import { serveCalls } from './server.js';

const MOST_AT_ONCE = 32;

function stocksOf(
  cluster: Cluster,
  template: string,
  connections: number,
): Record<Isolation, Stock> {
  const seeds: SeedRows = new Map();
  const stock = (
    spare: number,
    connectionsEach: number,
    make: (database: string, url: string) => Promise<Slot>,
  ): Stock =>
    new Stock({
      spare,
      limit: Math.max(1, Math.min(MOST_AT_ONCE, Math.floor(connections / connectionsEach))),
      make: () =>
        cluster.copy(template).then((database) => make(database, cluster.urlOf(database))),
      discard: ({ database }) => cluster.drop(database),
    });
  // A test with real sessions may fill a pool of ten, and the modes share the server.
  return {
    rollback: stock(1, 4, rollbackSlot),
    reset: stock(1, 24, (database, url) => resetSlot(database, url, seeds)),
    clone: stock(2, 24, cloneSlot),
  };
}

/** Owns the test databases of one run and the proxy before them, and lends them to test processes. */
export async function startBroker({ serverUrl, run, template }: BrokerConfig): Promise<Broker> {
  const [cluster] = await Promise.all([Cluster.connect(serverUrl, run), loadParser()]);
  const [server] = await cluster.query<{ user: string; free: number }>(
    `select session_user as user, current_setting('max_connections')::int
       - (select count(*)::int from pg_stat_activity where datname is not null) as free`,
  );
  const stocks = stocksOf(cluster, template, server?.free ?? 0);
  stocks.rollback.warm();
  const proxy = new Proxy(server?.user ?? '');
  await proxy.listen();
  let kept = 0;

  async function answer(leases: Map<number, Lease>, { name, input }: Request): Promise<unknown> {
    if (name === 'lease') {
      const lease = new Lease(stocks[input.isolation]);
      leases.set(input.lease, lease);
      const url = await lease.begin(proxy, input.need);
      if (url === null) leases.delete(input.lease);
      return url;
    }
    const lease = leases.get(input.lease);
    if (lease === undefined) throw new Error('This database has already been given back.');
    if (name === 'push') return lease.push();
    if (name === 'pop') return lease.pop(input.test, input.hasFailed);
    if (name !== 'release') throw new Error(`Postgres has no call ${name}.`);
    leases.delete(input.lease);
    const outcome = await lease.end(input.test, input.hasFailed, input.keep ? cluster : undefined);
    if (outcome.kept !== undefined) kept++;
    return outcome;
  }

  const control = await serveCalls(() => {
    const leases = new Map<number, Lease>();
    return {
      answer: (request) => answer(leases, request),
      leave() {
        for (const lease of leases.values())
          void lease.end('a test whose process has ended', false);
      },
    };
  });
  return {
    address: control.address,
    async stop() {
      const closing = Object.values(stocks).map((stock) => stock.close());
      control.close();
      proxy.close();
      await Promise.all(closing);
      await cluster.close();
      return kept;
    },
  };
}

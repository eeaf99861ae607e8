import { Cluster } from '../cluster/cluster.js';
import { Copies } from '../cluster/copies.js';
import type { SeedRows } from '../isolation/baseline.js';
import { cloneSlot } from '../isolation/clone.js';
import { OwnDatabase } from '../isolation/own-database.js';
import { resetSlot } from '../isolation/reset.js';
import { rollbackSlots } from '../isolation/rollback.js';
import type { Isolation, Slot } from '../isolation/slot.js';
import { Spare } from '../isolation/spare.js';
import { Stock } from './stock.js';
import { Proxy } from '../proxy/proxy.js';
import { loadParser } from '../sql/parser.js';
import { PostgresDesk } from './desk.js';
import { Doors } from './doors.js';
import { Neighbours } from './neighbours.js';
import { USAGE, type Broker, type BrokerConfig } from './protocol.js';
import { serveCalls } from './server.js';
import { SharedSession } from './shared-session.js';

const MOST_AT_ONCE = 32;

function stocksOf(
  cluster: Cluster,
  template: string,
  connections: number,
  seeds: SeedRows,
): Record<Isolation, Stock> {
  const onCopy = (make: (database: string, url: string) => Promise<Slot>) => (): Promise<Slot> =>
    cluster.copy(template).then((database) => make(database, cluster.urlOf(database)));
  const stock = (spare: number, connectionsEach: number, make: () => Promise<Slot>): Stock =>
    new Stock({
      spare,
      limit: Math.max(1, Math.min(MOST_AT_ONCE, Math.floor(connections / connectionsEach))),
      make,
      discard: ({ database }) => cluster.drop(database),
    });
  // A test with real sessions may fill a pool of ten, and the modes share the server.
  return {
    rollback: stock(1, 4, rollbackSlots(cluster, template)),
    reset: stock(
      1,
      24,
      onCopy((database, url) => resetSlot(database, url, seeds)),
    ),
    clone: stock(2, 24, onCopy(cloneSlot)),
  };
}

interface ServerFacts {
  user: string;
  free: number;
  canRestore: boolean;
  databases: string[];
}

const SERVER_FACTS = `
  select session_user as user, array(select datname::text from pg_database) as databases,
    current_setting('max_connections')::int
      - (select count(*)::int from pg_stat_activity where datname is not null) as free,
    current_setting('is_superuser')::bool and current_setting('server_version_num')::int >= 150000 as "canRestore"`;

/** Owns the test databases of one run and the proxy before them, and lends them to test processes. */
export async function startBroker(config: BrokerConfig): Promise<Broker> {
  const { serverUrl, run, template, usage = new Int32Array(2) } = config;
  const [cluster] = await Promise.all([Cluster.connect(serverUrl, run), loadParser()]);
  const server = (await cluster.query<ServerFacts>(SERVER_FACTS))[0]!;
  const seeds: SeedRows = new Map();
  const stocks = stocksOf(cluster, template, server.free, seeds);
  const copies = new Copies(cluster, template);
  const spare = new Spare(cluster, copies, !config.isExternal);
  (config.warmsRollback === false ? spare : stocks.rollback).warm();
  const neighbours = new Neighbours(cluster, config.isExternal ? server.databases : []);
  const doors = new Doors({
    run,
    neighbours,
    canRestore: server.canRestore,
    residenceOf: (isolation, name, journal) =>
      isolation === 'rollback'
        ? new SharedSession(stocks.rollback, journal)
        : new OwnDatabase(name, copies, spare, journal, seeds),
  });
  const proxy = new Proxy(server.user, (startup) => {
    const host = doors.hostOf(startup);
    if (host !== undefined) usage[USAGE.databases] = 1;
    return host;
  });
  await proxy.listen();
  const kept: string[] = [];
  const control = await serveCalls(
    () => new PostgresDesk({ cluster, stocks, proxy, doors, kept, usage }),
  );
  return {
    address: control.address,
    entrance: { user: server.user, port: proxy.port, run, key: doors.key },
    async stop(isLast) {
      proxy.close();
      if (isLast && !config.isExternal && kept.length === 0) return 0;
      const closing = [spare, copies, ...Object.values(stocks)].map((each) => each.close());
      control.close();
      await Promise.all([...closing, doors.close()]);
      await neighbours.dropAll();
      await cluster.close();
      return kept.length;
    },
  };
}

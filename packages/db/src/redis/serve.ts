import { createRequire } from 'node:module';
import { startRedis } from '@kit/containers';
import { Guardian } from '@kit/containers/internal';
import { serveCalls, type Desk } from '../broker/server.js';
import { placeOf } from '../setup/place.js';
import { provide, type Project } from '../setup/provided.js';
import { withTearDown } from '../setup/tear-down.js';
import { Claims } from './claims.js';
import { Keyspaces, type Keyspace } from './keyspaces.js';
import type { Leftovers } from './sweep.js';

function deskOf(keyspaces: Keyspaces): Desk {
  const leases = new Map<number, { keyspace?: Keyspace }>();
  async function end(id: number): Promise<null> {
    const lease = leases.get(id);
    leases.delete(id);
    await lease?.keyspace?.giveBack();
    return null;
  }
  return {
    async answer({ name, input }) {
      const { lease: id } = input as { lease: number };
      if (name !== 'takeKeyspace') return end(id);
      const lease: { keyspace?: Keyspace } = {};
      leases.set(id, lease);
      lease.keyspace = await keyspaces.take(() => leases.has(id));
      if (!leases.has(id)) return lease.keyspace?.giveBack().then(() => null) ?? null;
      return lease.keyspace?.url;
    },
    leave() {
      for (const id of [...leases.keys()]) end(id).catch(() => undefined);
    },
  };
}

/** Starts Redis, and lends its databases to the tests. Gives the tear-down. */
export function serveRedis(project: Project | undefined): Promise<() => Promise<void>> {
  return withTearDown(async (undo) => {
    const server = await startRedis();
    undo(server.stop);
    // Kit's own servers go away whole. An external one must be tidied, however the run ends.
    const guardian = server.backend === 'external' ? new Guardian({}) : undefined;
    undo(() => guardian?.finish());
    const path = createRequire(import.meta.url).resolve('#redis-sweep');
    const claims = await Claims.connect(server.url);
    undo(() => claims.close());
    const keyspaces: Keyspaces = new Keyspaces(claims, server.url, (databases) => {
      const input: Leftovers = { url: server.url, databases, prefix: keyspaces.prefix };
      guardian?.add({ script: { path, input } });
    });
    const control = await serveCalls(() => deskOf(keyspaces));
    undo(() => control.close());
    undo(provide(project, 'redis', control.address));
    console.log(`Kit: Redis, ${placeOf(server)}`);
  });
}

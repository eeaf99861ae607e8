import type { BackendSource } from '../proxy/line.js';
import { Relay } from '../proxy/relay.js';
import { connectBackend } from '../wire/connect.js';
import type { Backend } from '../wire/backend.js';
import type { Slot } from './slot.js';

/** A copy that serves one test. Its first connection is opened ahead of time too. */
export async function cloneSlot(database: string, url: string): Promise<Slot> {
  let first: Backend | undefined = await connectBackend(url);
  return {
    database,
    isHealthy: true,
    close: () => first?.close(),
    open(journal) {
      const relay = new Relay(journal);
      const source: BackendSource = {
        async connect(settings) {
          if (first === undefined || first.lost !== undefined || settings.size > 0)
            return connectBackend(url, settings);
          const backend = first;
          first = undefined;
          return backend;
        },
        giveBack: async (backend) => backend.close(),
      };
      return {
        serve: (guest) => relay.serve(guest, source),
        end: (reason) => relay.end(reason),
        clean: async () => false,
      };
    },
  };
}

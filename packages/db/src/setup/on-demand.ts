import { BrokerThread } from './broker-thread.js';
import type { RunOrders } from './orders.js';
import type { PostgresRun } from './run.js';

/** Explains the failure to load code that starts a server. Only the global set-up loads such code. */
export function explainMissing(error: NodeJS.ErrnoException): never {
  if (!error.message.includes("'@kit/containers")) throw error;
  throw new Error(
    "@kit/db starts its servers with @kit/containers, which is not installed. Install Kit's " +
      'kit-containers-*.tgz too, in the same way as kit-db-*.tgz.',
    { cause: error },
  );
}

/** Loads the code of a run and starts one. Its broker loads at the same time, in another thread. */
export async function startRun(orders: RunOrders): Promise<PostgresRun> {
  const thread = new BrokerThread();
  try {
    const { PostgresRun } = await import('./run.js').catch(explainMissing);
    return await PostgresRun.start(orders, thread);
  } catch (error) {
    await thread.end();
    throw error;
  }
}

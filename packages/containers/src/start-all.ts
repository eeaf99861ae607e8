import { messageOf } from '@kit/core';
import { stoppable, type Stoppable } from './server.js';

/** A server, or the tear-down that a global set-up gives. */
type Started = { stop(): unknown } | (() => unknown);
type Starters = Record<string, () => Promise<Started>>;

async function stopEach(servers: readonly Started[]): Promise<void> {
  const results = await Promise.allSettled(
    servers.map(async (server) => (typeof server === 'function' ? server() : server.stop())),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

/**
 * Starts several servers at once. If one fails, the others are stopped before it rejects.
 *
 * @example
 * await using servers = await startAll({ postgres: startPostgres, redis: startRedis });
 */
export async function startAll<Given extends Starters & { stop?: never }>(
  starters: Given,
): Promise<{ [Name in keyof Given]: Awaited<ReturnType<Given[Name]>> } & Stoppable> {
  const entries = Object.entries<Starters[string]>(starters);
  if (entries.some(([name, start]) => name === 'stop' || typeof start !== 'function')) {
    throw new TypeError(
      'startAll() takes functions, by any name but "stop": startAll({ postgres: startPostgres }).',
    );
  }
  const started = new Map<string, Started>();
  const results = await Promise.allSettled(
    entries.map(async ([name, start]) => started.set(name, await start())),
  );
  const stop = (): Promise<void> => stopEach([...started.values()]);
  const failures = results.flatMap((result, index) =>
    result.status === 'rejected' ? [`${entries[index]?.[0]}: ${messageOf(result.reason)}`] : [],
  );
  if (failures.length > 0) {
    await stop().catch((error: unknown) =>
      failures.push(`while stopping the others: ${messageOf(error)}`),
    );
    throw new Error(failures.join('\n'));
  }
  return { ...Object.fromEntries(started), ...stoppable(stop) } as never;
}

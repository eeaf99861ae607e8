import { print } from '@kit/core/value';
import { runTransaction } from './store/connection.js';
import { tablesOf } from './store/handle.js';
import type { AnyRepository } from './types.js';

/**
 * Runs `work` at Postgres's default level, read committed. Its writes to these repositories show to
 * others when it resolves, and are undone if it throws. Inside another transaction it is a savepoint.
 *
 * @example
 * await transaction([users, orders], async () => {
 *   const alice = await users.insert({ email: 'alice@example.com' });
 *   await orders.insert({ userId: alice.id });
 * });
 */
export async function transaction<R>(
  repositories: readonly AnyRepository[],
  work: () => R | PromiseLike<R>,
): Promise<R> {
  const tables = tablesOf('transaction', repositories);
  if (typeof work !== 'function') {
    throw new TypeError(`transaction() needs a function to run, but got ${print(work)}.`);
  }
  return runTransaction(tables, work);
}

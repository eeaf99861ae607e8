import type { Connection } from './connection.js';
import { SET_MARK } from './shared-backend.js';

/**
 * Called while a connection sits in its transaction and others wait. A transaction that has only
 * read steps aside, and starts again at its next statement. One that has written keeps its turn,
 * but lends it for harmless statements, inside a savepoint that is then rolled back.
 */
export async function makeWay(connection: Connection): Promise<void> {
  const { shared, transaction } = connection;
  const { backend, turns } = shared;
  if (transaction === undefined) return;
  await backend.cancelling;
  if (await transaction.canStepAside()) return connection.stepAside();
  while (transaction.canLend && turns.hasBorrower) {
    const { settings } = shared;
    await backend.run(['savepoint kit_loan', SET_MARK]);
    [shared.mark, shared.settings] = ['fresh', undefined];
    await turns.lend();
    await backend.run(['rollback to kit_loan', 'release kit_loan']);
    [shared.mark, shared.settings] = ['used', settings];
  }
}

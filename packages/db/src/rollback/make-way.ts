import type { Connection } from './connection.js';
import { SET_MARK, type SharedBackend } from './shared-backend.js';
import type { Transaction } from './transaction.js';

/** The session holds a lock on the id of each level that has written. A row lock counts as a write. */
const HOLDINGS = `select (select pg_catalog.count(*) from pg_catalog.pg_locks where locktype = 'transactionid' and pid = pg_catalog.pg_backend_pid()),
  exists (select from pg_catalog.pg_cursors where name not in ('', 'kit_portal'))`;

/** Whether a new savepoint could take its place: it has only read, and sees each commit anyway. */
async function canStepAside(transaction: Transaction, shared: SharedBackend): Promise<boolean> {
  const isInSavepoint = transaction.savepointNames.length > 0;
  if (transaction.hasFailed) return !isInSavepoint;
  if (
    transaction.isPinned ||
    transaction.hasOpenPortal ||
    (transaction.hasSnapshot && transaction.keepsSnapshot) ||
    (isInSavepoint && (transaction.leftState || transaction.state.readOnly)) ||
    transaction.localSettings.has(null)
  )
    return false;
  if (!transaction.hasSnapshot) return true;
  const [[levels, hasCursor] = []] = await shared.backend.rows(HOLDINGS);
  transaction.isPinned = Number(levels) > shared.depth;
  return !transaction.isPinned && hasCursor === 'f';
}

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
  if (await canStepAside(transaction, shared)) return connection.stepAside();
  while (transaction.canLend && turns.hasBorrower) {
    const { settings } = shared;
    await backend.run(['savepoint kit_loan', SET_MARK]);
    [shared.mark, shared.settings] = ['fresh', undefined];
    await turns.lend();
    await backend.run(['rollback to kit_loan', 'release kit_loan']);
    [shared.mark, shared.settings] = ['used', settings];
  }
}

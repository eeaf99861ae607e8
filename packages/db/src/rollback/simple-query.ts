import { analyse, unknownStatement } from '../sql/analyse.js';
import { NO_EFFECTS } from '../sql/effects.js';
import { Fields, typeOf, type Frame } from '../wire/frames.js';
import { query } from '../wire/messages.js';
import type { Connection } from './connection.js';
import { account, isRoutine, runStatement } from './run-statement.js';

function characters(bytes: Buffer): number {
  return bytes.reduce((count, byte) => count + Number((byte & 0xc0) !== 0x80), 0);
}

/** Handles Query, and FunctionCall, which libpq uses for large objects. */
export async function simpleQuery(connection: Connection, message: Frame): Promise<void> {
  const { backend, journal } = connection.shared;
  const sql = typeOf(message) === 'Q' ? new Fields(message).terminated() : undefined;
  const statements =
    sql === undefined ? [{ ...unknownStatement(''), effects: NO_EFFECTS }] : analyse(sql);
  connection.lastSql = sql?.toString('utf8', 0, 2000) ?? 'a function call';
  journal.record(connection.lastSql);
  connection.holdsTags = true;

  const first = await connection.enter();
  if (sql !== undefined) connection.portals.delete('');
  if (statements.every((statement) => isRoutine(connection, first, statement))) {
    for (const statement of statements) account(connection, first, statement);
    first.isImplicitBlock ||= statements.length > 1;
    return backend.send(message, connection.answers());
  }

  let [counted, before] = [0, 0];
  for (const statement of statements) {
    const transaction = await connection.enter();
    transaction.isImplicitBlock ||= statements.length > 1;
    if (sql === undefined) return runStatement(connection, transaction, { statement, message });
    const own = sql.subarray(statement.start, statement.end);
    const sent = connection.names.rewrite(own, statement, 0);
    before += characters(sql.subarray(counted, statement.start));
    counted = statement.start;
    connection.releaseTag();
    await runStatement(connection, transaction, {
      statement,
      message: query(sent),
      shift: before + own.length - sent.length,
    });
    await backend.drain();
    if (connection.hasError) return;
  }
}

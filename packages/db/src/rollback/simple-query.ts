import { analyse, unknownStatement } from '../sql/analyse.js';
import { characters } from '../sql/edits.js';
import { NO_EFFECTS } from '../sql/effects.js';
import { Fields, typeOf, type Frame } from '../wire/frames.js';
import { query } from '../wire/messages.js';
import type { Connection } from './connection.js';
import { account, isRoutine, runStatement } from './run-statement.js';

/** Handles Query, and FunctionCall, which libpq uses for large objects. */
export async function simpleQuery(connection: Connection, message: Frame): Promise<void> {
  const { backend, journal } = connection.shared;
  const sql = typeOf(message) === 'Q' ? new Fields(message).terminated() : undefined;
  const statements =
    sql === undefined ? [{ ...unknownStatement(''), effects: NO_EFFECTS }] : analyse(sql);
  connection.lastSql = sql?.toString('utf8', 0, 2000) ?? 'a function call';
  journal.record(connection.lastSql);
  connection.holdsTags = true;

  const first = await connection.enterUnstamped(statements);
  if (sql === undefined) first.isPinned = true;
  else connection.portals.delete('');
  const isWhole = statements.every(
    (each) => each.clockEdits === undefined && isRoutine(connection, first, each),
  );
  first.stamp.give(isWhole);
  if (isWhole) {
    for (const statement of statements) account(connection, first, statement);
    first.isImplicitBlock ||= statements.length > 1;
    return backend.send(message, connection.answers());
  }

  let [counted, before] = [0, 0];
  for (const statement of statements) {
    const transaction = await connection.enter(statement);
    transaction.isImplicitBlock ||= statements.length > 1;
    if (sql === undefined) return runStatement(connection, transaction, { statement, message });
    const sent = connection.rewrite(sql.subarray(statement.start, statement.end), statement, 0);
    const offset = (before += characters(sql.subarray(counted, statement.start)));
    counted = statement.start;
    connection.releaseTag();
    await runStatement(connection, transaction, {
      statement,
      message: query(sent.sql),
      locate: (position) => offset + (sent.locate?.(position) ?? position),
    });
    await backend.drain();
    if (connection.hasError) return;
  }
}

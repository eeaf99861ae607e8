import { messageOf } from '@kit/core';
import { hasSqlDetails } from 'libpg-query';
import type pg from 'pg';
import { loadParser, parseSql, type Parsed } from '../../sql/parser.js';
import { connectClient } from '../../wire/connect.js';
import type { SqlFile } from './sql-files.js';

/** The SQLSTATEs of statements that cannot run inside a transaction. */
const NEEDS_AUTOCOMMIT = ['25001', '2D000', '55P04'];
const ROLES_STAY =
  'A role belongs to the whole server, and outlasts a run. Create it only if it does not exist.';
const NOT_FOR_PSQL =
  '\nKit does not run psql commands or COPY FROM stdin. For a dump, use pg_dump --inserts.';

/** An error at `characters` into the text that follows the first `bytes` of the file. */
function errorAt(
  { name, sql }: SqlFile,
  bytes: number,
  characters: number,
  text: string,
  cause?: unknown,
): Error {
  const source = Buffer.from(sql);
  const into = [...source.toString('utf8', bytes, bytes + 4 * characters)]
    .slice(0, characters)
    .join('');
  const line = (source.toString('utf8', 0, bytes) + into).split('\n').length;
  return new Error(
    `${name}:${line}: ${text}\n  ${sql.split('\n')[line - 1]?.trim().slice(0, 200)}`,
    { cause },
  );
}

function split(file: SqlFile): Parsed[] {
  const nul = file.sql.indexOf('\0');
  if (nul !== -1)
    throw errorAt(
      file,
      Buffer.byteLength(file.sql.slice(0, nul)),
      0,
      'SQL cannot hold a NUL character.',
    );
  try {
    return parseSql(file.sql);
  } catch (error) {
    const position = hasSqlDetails(error) ? (error.sqlDetails?.cursorPosition ?? 0) : 0;
    const hint = /^\\[a-z.]/m.test(file.sql) ? NOT_FOR_PSQL : '';
    throw errorAt(file, 0, position, messageOf(error) + hint);
  }
}

async function runEach(
  client: pg.Client,
  file: SqlFile,
  statements: readonly Parsed[],
): Promise<void> {
  const bytes = Buffer.from(file.sql);
  for (const { start, end } of statements) {
    await client.query(bytes.toString('utf8', start, end)).catch((error: pg.DatabaseError) => {
      const text = [
        error.message,
        error.detail,
        error.routine === 'CreateRole' && error.code === '42710' ? ROLES_STAY : error.hint,
      ]
        .filter(Boolean)
        .join('\n  ');
      throw errorAt(file, start, Number(error.position ?? 1) - 1, text, error);
    });
  }
}

/** A file runs in one transaction, unless it has its own or holds a statement that cannot. */
async function runFile(client: pg.Client, file: SqlFile): Promise<void> {
  const statements = split(file);
  const end = Buffer.byteLength(file.sql.trimEnd());
  if (statements.some(({ node }) => 'TransactionStmt' in node)) {
    await runEach(client, file, statements);
  } else {
    await client.query('begin');
    await runEach(client, file, statements).catch(async (error: Error) => {
      if (!NEEDS_AUTOCOMMIT.includes((error.cause as pg.DatabaseError).code ?? '')) throw error;
      await client.query('rollback');
      await runEach(client, file, statements);
    });
    await client.query('commit').catch((error: unknown) => {
      throw errorAt(file, end, 0, `at commit, ${messageOf(error)}`, error);
    });
  }
  // The next file starts in a fresh session. This fails only inside a transaction.
  await client.query('discard all').catch(() => {
    throw errorAt(file, end, 0, 'the file ends inside a transaction. Add COMMIT.');
  });
}

export async function runFiles(url: string, files: readonly SqlFile[]): Promise<void> {
  await loadParser();
  let client = await connectClient(url);
  try {
    for (const file of files) {
      await runFile(client, file);
      // ALTER DATABASE SET and ALTER ROLE SET reach new connections only.
      if (/alter\s+(database|role|user)/i.test(file.sql)) {
        await client.end();
        client = await connectClient(url);
      }
    }
  } finally {
    await client.end();
  }
}

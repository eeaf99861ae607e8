import { HELD_CURSOR, LISTEN } from '../sql/actions.js';
import type { Body } from '../sql/body.js';
import { READS_CLOCK } from '../sql/clock-words.js';
import type { Effect } from '../sql/effects.js';
import { COMPUTED, usedFor, type Words } from '../sql/words.js';
import { contendedLock, ONE_BACKEND, ONE_TRANSACTION, Refusal } from './refusal.js';
import type { SharedBackend } from './shared-backend.js';
import { foreignTemporary } from './temporary.js';
import type { Transaction } from './transaction.js';

// What one session cannot do as many would. To add a limit, give what shows it an effect in
// sql/effects.ts, and add a rule to one of these two tables.

/** The connection that a statement came from. */
interface Sender {
  shared: SharedBackend;
  customSettings: ReadonlySet<string>;
}

type Rule<Result> = (connection: Sender, transaction: Transaction, reach: Body) => Result | false;

export function frozenClock(): Refusal {
  return new Refusal(
    "A time that is written as text, such as 'now',",
    "Postgres reads it from the real transaction, past Kit's clock. Write now() or current_date",
  );
}

/** Whether two lists may have a relation in common. A name that is computed may be that of any. */
function sharesAny(
  mine: readonly string[],
  theirs: readonly string[],
  { schema }: Transaction,
): boolean {
  const isComputed = (name: string): boolean => name.includes(COMPUTED);
  const isRelation = (name: string): boolean =>
    isComputed(name) || (schema.catalog.names.has(name) && !name.endsWith('('));
  const others = theirs.filter(isRelation);
  return mine
    .filter(isRelation)
    .some((name) =>
      others.some((other) => other === name || isComputed(name) || isComputed(other)),
    );
}

/** Whether a transaction that ended during this one's waits held a lock that `reach` asks for. */
function hadRival(transaction: Transaction, { effects, words }: Body): boolean {
  return transaction.rivals.some((rival) => {
    const { effects: theirs, words: used } = rival.reach();
    if (effects.flags.has('opaque') || theirs.flags.has('opaque')) return true;
    if (effects.flags.has('advisory-lock') && theirs.flags.has('advisory-lock')) return true;
    return (
      sharesAny(usedFor('lock', words), usedFor('lock', used), transaction) ||
      sharesAny(usedFor('whole', words), [...used], transaction)
    );
  });
}

/** Whether a statement would have to wait for a transaction that stands aside, and so holds no lock. */
function locksOut(transaction: Transaction, words: Words, reader: { reach(): Body }): boolean {
  const [exclusive, whole] = [usedFor('exclusive', words), usedFor('whole', words)];
  if (exclusive.length + whole.length === 0) return false;
  const { words: used } = reader.reach();
  return (
    sharesAny(exclusive, [...used], transaction) ||
    sharesAny(whole, [...usedFor('lock', used), ...usedFor('insert', used)], transaction)
  );
}

/** Kit can set a constraint's mode only between statements. */
function defersAndWrites(words: Words): boolean {
  return (
    (words.has('deferrable') || words.has('initially')) &&
    ['insert', 'update', 'delete'].some((use) => usedFor(use, words).length > 0)
  );
}

const REFUSALS: Partial<Record<Effect, Rule<Refusal>>> = {
  listen: () => new Refusal(LISTEN.what, LISTEN.why),
  'lock-attempt': (_, transaction, reach) => hadRival(transaction, reach) && contendedLock(),
  signal: () =>
    new Refusal(
      'Cancelling or ending another connection by its pid',
      `${ONE_BACKEND}, so the caller would be hit`,
    ),
  snapshot: () => new Refusal('Asking which transactions have committed', ONE_TRANSACTION),
  'command-id': () => new Refusal('Reading cmin or cmax', ONE_TRANSACTION),
  'held-cursor': () => new Refusal(HELD_CURSOR.what, HELD_CURSOR.why),
  'transaction-id': ({ shared }) =>
    !shared.prepared.hasStandIns &&
    new Refusal("A transaction's id, without superuser rights,", ONE_TRANSACTION),
  'frozen-clock': ({ shared }) => shared.prepared.hasStandIns && frozenClock(),
  'real-clock': ({ shared }) =>
    shared.shift !== 0 &&
    new Refusal(
      'Reading the real clock after setTime()',
      "pg_sleep_until(), 'today' and ids made from the time do not follow Kit's",
    ),
  'reads-mode': (_, transaction) =>
    transaction.hasOwnModes &&
    new Refusal(
      'Reading the isolation level inside an expression',
      'Kit can answer only SHOW transaction_isolation',
    ),
};

const NOTES: Partial<Record<Effect, string>> = {
  'session-view': `It looks at the session (its pid, locks, statistics or random seed), but ${ONE_BACKEND}.`,
  'other-session':
    "It reaches another session, through dblink or a foreign table. That sees none of the test's rows, and what it writes is not undone.",
  'row-locker': `It reads xmax, and a row stays locked after its commit here, as ${ONE_TRANSACTION}.`,
  'inner-prepare': `It prepares a statement inside a function. Every connection can execute that, as ${ONE_BACKEND}.`,
  'both-starts':
    'It reads both now() and statement_timestamp(). Here, whether they are equal does not tell whether a transaction block is open.',
  opaque:
    'It runs code that Kit cannot read: SQL from an argument, or a language other than SQL and PL/pgSQL. A SET, a lock or CURRENT_TIMESTAMP in there acts on the one shared session.',
};

export const CLOCK_AS_TEXT =
  "It hands Postgres the text 'now' or the like. If that is read as a time later, it is the real time at which the test began.";

export function note({ shared: { journal } }: Sender, text: string): void {
  journal.notes.add(`${text} ${journal.advice('reset')}`);
}

/** The limits that show in the effects of a statement. */
export function checkEffects(connection: Sender, transaction: Transaction, reach: Body): void {
  for (const flag of reach.effects.flags) {
    const refusal = REFUSALS[flag]?.(connection, transaction, reach);
    if (refusal) throw refusal;
    if (NOTES[flag] !== undefined) note(connection, NOTES[flag]);
  }
  if (reach.effects.flags.has('schema') && defersAndWrites(reach.words))
    note(
      connection,
      'A function defines a deferrable constraint and writes rows. Until it returns, that constraint may be checked too early or too late.',
    );
}

/** The limits that show in what a statement uses. `words` is called only where one can apply. */
export function checkWords(
  connection: Sender,
  transaction: Transaction,
  words: () => Words,
): Refusal | undefined {
  const { shared } = connection;
  const { schema } = transaction;
  if (!shared.prepared.hasStandIns && READS_CLOCK.some((word) => words().has(word)))
    note(
      connection,
      'It reads the clock, and now() stands still for the whole test, because Kit has no superuser rights here.',
    );
  for (const name of shared.customSettings) {
    if (connection.customSettings.has(name)) continue;
    if (words().has(`setting ${name}`) || words().has(`setting ${COMPUTED}`))
      note(
        connection,
        `It reads ${name}, which only another connection has set. That gives '' here, where Postgres has no such setting.`,
      );
  }
  for (const [word, what] of schema.catalog.refusedTriggers) {
    if (words().has(word))
      return new Refusal(
        `A deferred trigger that ${what}`,
        'Kit fires it in a commit that is only emulated',
      );
  }
  for (const reader of shared.asideTransactions) {
    if (locksOut(transaction, words(), reader))
      return new Refusal(
        'Locking a table that an open transaction has read',
        `${ONE_BACKEND}, so this would not wait for it`,
      );
  }
  return foreignTemporary(schema, connection, words);
}

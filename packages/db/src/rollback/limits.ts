import { LISTEN } from '../sql/actions.js';
import type { Body } from '../sql/body.js';
import { CLOCK_KEYWORDS } from '../sql/clock-words.js';
import { COMPUTED, type Effect } from '../sql/effects.js';
import { usedFor, type Words } from '../sql/words.js';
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

type Rule<Result> = (
  connection: Sender,
  transaction: Transaction,
  reach: Body,
) => Result | false;

export function frozenClock(): Refusal {
  return new Refusal(
    "A time that is written as text, such as 'now',",
    "Postgres reads it from the real transaction, past Kit's clock. Write now() or current_date",
  );
}

function sharesAny(
  mine: readonly string[],
  theirs: readonly string[],
  { schema }: Transaction,
): boolean {
  return mine.some((name) => schema.catalog.names.has(name) && theirs.includes(name));
}

/** Whether a transaction that ended during this one's waits held a lock that `reach` asks for. */
function hadRival(transaction: Transaction, { effects, words }: Body): boolean {
  return transaction.rivals.some((rival) => {
    const { effects: theirs, words: locked } = rival.reach();
    if (effects.flags.has('opaque') || theirs.flags.has('opaque')) return true;
    if (effects.flags.has('advisory-lock') && theirs.flags.has('advisory-lock')) return true;
    const [mine, held] = [usedFor('lock', words), usedFor('lock', locked)];
    const isComputed = (names: string[]): boolean => names.some((name) => name.includes(COMPUTED));
    return (
      sharesAny(mine, held, transaction) ||
      (mine.length > 0 && held.length > 0 && (isComputed(mine) || isComputed(held)))
    );
  });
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
  opaque:
    'It runs code that Kit cannot read: SQL from an argument, or a language other than SQL and PL/pgSQL. A SET, a lock or CURRENT_TIMESTAMP in there acts on the one shared session.',
};

const READS_CLOCK = [
  'now(',
  'transaction_timestamp(',
  'age(',
  'moddatetime(',
  ...Object.keys(CLOCK_KEYWORDS),
];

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
    if (!connection.customSettings.has(name) && words().has(`setting ${name}`))
      note(
        connection,
        `It reads ${name}, which only another connection has set. That gives '' here, where Postgres has no such setting.`,
      );
  }
  if (schema.catalog.nestedTriggers.some((word) => words().has(word)))
    return new Refusal(
      'A deferred trigger that sets off another',
      'at a commit Kit would fire the second one too early',
    );
  for (const reader of shared.asideTransactions) {
    const wanted = usedFor('exclusive', words());
    if (wanted.length > 0 && sharesAny(wanted, [...reader.reach().words], transaction))
      return new Refusal(
        'Locking a table that an open transaction has read',
        `${ONE_BACKEND}, so this would not wait for it`,
      );
  }
  return foreignTemporary(schema, connection, words);
}

import type { Advice } from '../proxy/journal.js';
import type { Frame } from '../wire/frames.js';
import { notice, noticeFields, sqlError, WireError } from '../wire/messages.js';

const FEATURE_NOT_SUPPORTED = '0A000';

/** Something that rollback isolation cannot do faithfully. It fails the statement and the test. */
export class Refusal extends WireError {
  readonly #mode: 'reset' | 'clone';

  constructor(what: string, why: string, mode: 'reset' | 'clone' = 'reset', detail = '') {
    super(
      notice('ERROR', FEATURE_NOT_SUPPORTED, `${what} cannot work here: ${why}.${detail || ' '}`),
    );
    this.#mode = mode;
  }

  /** The error that the client gets, which ends with what to do. */
  with(advice: Advice): WireError {
    return sqlError(FEATURE_NOT_SUPPORTED, this.message + advice(this.#mode));
  }
}

export const ONE_BACKEND = "all of this test's connections share one Postgres session";

export const ONE_TRANSACTION = 'this test runs in a transaction that never commits';

export function contendedLock(): Refusal {
  return new Refusal(
    'A lock that two connections contend for',
    `${ONE_BACKEND}, so both would win it`,
  );
}

/**
 * Recognises an error that only the test's surrounding transaction caused. The server is the judge
 * of what cannot run in a transaction, so no list here can fall out of date.
 */
export function refusalBehind(
  error: Frame,
  application: { isInBlock: boolean; hasLostSequences: boolean },
): Refusal | undefined {
  const fields = noticeFields(error);
  const [code, routine = '', message = ''] = ['C', 'R', 'M'].map((key) => fields.get(key));
  const why = `${ONE_TRANSACTION} (Postgres says: ${message})`;
  if (code === '55P04') return new Refusal('A new enum value', why, 'clone');
  if (code === '55006' && routine === 'CheckTableNotInUse' && message.includes('pending trigger'))
    return new Refusal('Changing a table whose rows were just written', why, 'clone');
  if (code === '53200' && fields.get('H')?.includes('max_locks_per_transaction'))
    return new Refusal('Taking this many locks', why, 'clone');
  if (code === '55000' && /^(currval|lastval)/.test(routine) && application.hasLostSequences)
    return new Refusal("currval() or lastval() after another connection's insert", ONE_BACKEND);
  if (routine === 'ExportSnapshot') return new Refusal('Exporting a snapshot', why);
  if (application.isInBlock) return undefined;
  if (code === '2D000') return new Refusal('COMMIT or ROLLBACK in a procedure', why);
  if (code !== '25001') return undefined;
  const command = /^(.+) cannot run inside/.exec(message)?.[1];
  return new Refusal(command ?? 'This statement', why, 'clone');
}

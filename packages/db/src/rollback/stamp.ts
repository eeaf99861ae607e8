import type { Sink } from '../wire/backend.js';
import { Fields, typeOf } from '../wire/frames.js';
import type { PreparedCall } from '../wire/messages.js';
import type { SharedBackend } from './shared-backend.js';

export const STAMP = 'kit_stamp';
/** In place of a start time: the present, or none, which makes now() the time of each statement. */
const [PRESENT, NONE] = ['present', ''];

/**
 * Sets what the functions of stand-ins.ts read, and has the start time, in seconds, as its first column.
 * As a number of microseconds it is exact, whatever the session's formats are. It is prepared once,
 * because to plan it for each transaction would cost as much as a small query does.
 */
export const PREPARE_STAMP = `prepare ${STAMP} (pg_catalog.text, pg_catalog.text, pg_catalog.text) as select
  pg_catalog.set_config('kit.now', coalesce(nullif($1, '${PRESENT}'),
    ((pg_catalog.date_part('epoch', pg_catalog.kit_statement_timestamp()) + $3::pg_catalog.float8) * 1e6)::pg_catalog.int8 || 'e-6'), true),
  pg_catalog.set_config('kit.depth', $2, true), pg_catalog.set_config('kit.shift', $3, true)`;

export interface Sender {
  sendOwn(sql: string | PreparedCall, sink?: Sink): void;
}

/** Gives one of the application's transactions its start time and its id. This costs no round trip. */
export class Stamp {
  readonly #shared: SharedBackend;
  readonly #sender: Sender;
  #start: string | undefined;
  #isGiven = false;

  constructor(shared: SharedBackend, sender: Sender) {
    this.#shared = shared;
    this.#sender = sender;
  }

  /**
   * Must be called before the transaction sends anything. One that is a single request can go by
   * the time at which that is executed, and a series of those needs only one stamp.
   */
  give(isOneRequest = false): void {
    const shared = this.#shared;
    if (this.#isGiven) return;
    this.#isGiven = true;
    if (!isOneRequest || shared.schema.catalog.readsClockApart) return this.renew();
    // Whatever else could replace or undo a stamp comes with a command of Kit's.
    const state = (): string => `${shared.backend.commands} ${shared.depth} ${shared.shift}`;
    if (shared.timelessStamp === state()) return;
    this.#send(NONE);
    shared.timelessStamp = state();
  }

  /** Puts it in force again, as after RESET ALL. */
  renew(): void {
    this.#send(this.#start ?? PRESENT, (answer) => {
      if (typeOf(answer) === 'D') this.#start ??= new Fields(answer).values()[0]?.toString();
    });
  }

  #send(start: string, sink?: Sink): void {
    const { prepared, depth, shift } = this.#shared;
    if (prepared.hasStandIns)
      this.#sender.sendOwn({ name: STAMP, values: [start, String(depth), String(shift)] }, sink);
  }
}

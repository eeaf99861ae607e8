import type { PreparedCall } from '../wire/messages.js';

/** What the functions of stand-ins.ts read, beside a transaction's start. */
export interface Surroundings {
  /** How far `setTime` has moved the clock, in seconds. */
  shift: number;
  /** How many levels of the real transaction lie outside the application's. */
  depth: number;
}

export const STAMP = 'kit_stamp';

/**
 * Gives the application's transaction its start time, and has that, in seconds, as its first column.
 * As a number of microseconds it is exact, whatever the session's formats are. It is prepared once,
 * because to plan it for each transaction would cost as much as a small query does.
 */
export const PREPARE_STAMP = `prepare ${STAMP} (pg_catalog.text, pg_catalog.text, pg_catalog.text) as select
  pg_catalog.set_config('kit.now', coalesce(nullif($1, ''),
    ((pg_catalog.date_part('epoch', pg_catalog.kit_statement_timestamp()) + $3::pg_catalog.float8) * 1e6)::pg_catalog.int8 || 'e-6'), true),
  pg_catalog.set_config('kit.depth', $2, true), pg_catalog.set_config('kit.shift', $3, true)`;

/** The transaction starts at `start` if it has one, or else at the present. */
export function stampOf({ shift, depth }: Surroundings, start = ''): PreparedCall {
  return { name: STAMP, values: [start, String(depth), String(shift)] };
}

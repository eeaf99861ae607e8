/** What the functions of stand-ins.ts read, beside a transaction's start. */
export interface Surroundings {
  /** How far `setTime` has moved the clock, in seconds. */
  shift: number;
  /** How many levels of the real transaction lie outside the application's. */
  depth: number;
}

/**
 * The statement that gives the application's transaction its start time: `start` if it has one, or
 * else the present. Its first column is that time, in seconds.
 */
export function stampSql({ shift, depth }: Surroundings, start: string | undefined): string {
  // As a number of microseconds it is exact, whatever the session's formats are.
  const present = `((pg_catalog.date_part('epoch', pg_catalog.kit_statement_timestamp()) + ${shift}) * 1e6)::pg_catalog.int8 || 'e-6'`;
  const values = {
    now: start === undefined ? present : `'${start}'`,
    depth: `'${depth}'`,
    shift: `'${shift}'`,
  };
  const calls = Object.entries(values).map(
    ([name, value]) => `pg_catalog.set_config('kit.${name}', ${value}, true)`,
  );
  return `select ${calls.join(', ')}`;
}

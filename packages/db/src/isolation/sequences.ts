import type { Backend } from '../wire/backend.js';

/** From the oid of a sequence to the call that puts it back where it stood. */
export type Sequences = ReadonlyMap<string, string>;

const BATCH = 200;

/** Reads the sequences that `condition` picks from pg_class. */
export async function readSequences(backend: Backend, condition = 'true'): Promise<Sequences> {
  const found = await backend.rows(
    `select oid, oid::regclass from pg_class where relkind = 'S' and ${condition}`,
  );
  const reads = found.map(
    ([oid, name]) => `select ${oid}, last_value, is_called::text from ${name}`,
  );
  const batches = Array.from({ length: Math.ceil(reads.length / BATCH) }, (_, index) =>
    reads.slice(index * BATCH, (index + 1) * BATCH).join(' union all '),
  );
  const rows = (await backend.run(batches)).flat();
  return new Map(
    rows.map(([oid, value, isCalled]) => [String(oid), `setval(${oid}, ${value}, ${isCalled})`]),
  );
}

/** The statements that put back those of `oids` that are in `sequences`. */
export function restoreSequences(
  sequences: Pick<Sequences, 'get'>,
  oids: Iterable<string>,
): string[] {
  const calls = [...oids].flatMap((oid) => sequences.get(oid) ?? []);
  return calls.length === 0 ? [] : [`select array[${calls.join(', ')}]`];
}

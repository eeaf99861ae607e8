/** The global through which instrumented code reports. It exists only where such code has loaded. */
export const GLOBAL = '__kitFuzz';

/** How many counters there are. Files take stretches of them by hash, so a few may be shared. */
export const SLOTS = 2 ** 20;

/** What the operands in a sighting are to each other. */
export type Relation =
  /** Either might be the input. */
  | 'compared'
  /** The second is written in the code. */
  | 'constant'
  /** One is looked for in the other. */
  | 'searched'
  /** The second is the name under which nothing was found, such as `data.kind`. */
  | 'missing';

/** What one case did, from `begin` until the next one begins. */
export interface Trace {
  /** How often each slot was passed, up to 255. */
  readonly counts: Uint8Array;
  /** For the first slot of a comparison, how near its numbers came to each other. */
  readonly gaps: Float32Array;
  /** The first `touchedCount` are the slots that were passed. */
  readonly touched: Int32Array;
  readonly touchedCount: number;
  sightings(): [Relation, unknown, unknown][];
  /** Starts a case. Instrumented code throws once it runs past `limit`, on the clock of `now()`. */
  begin(limit: number): void;
  /** Gives the error with which the case was stopped, even if the code caught it. */
  end(): Error | undefined;
}

export function currentTrace(): Trace | undefined {
  return (globalThis as { [GLOBAL]?: Trace })[GLOBAL];
}

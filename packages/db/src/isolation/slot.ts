import type { Guest } from '../proxy/guest.js';
import type { Journal } from '../proxy/journal.js';

export const ISOLATIONS = ['rollback', 'reset', 'clone'] as const;
/** How a test's writes are undone. See docs/db.md for choosing. */
export type Isolation = (typeof ISOLATIONS)[number];

/** A copy of the template, which serves one test at a time. */
export interface Slot {
  readonly database: string;
  /** False once it has lost a connection while it waited. */
  readonly isHealthy: boolean;
  open(journal: Journal): Tenancy;
  /** Closes its connections. */
  close(): void;
}

/** One test's use of a slot. Its steps come in this order: serve, end, then keep or clean. */
export interface Tenancy {
  serve(guest: Guest): Promise<void>;
  /** Stops what is running. From now on every query fails with `reason`. */
  end(reason: string): Promise<void>;
  /** Makes the test's data last, for a look after the run. */
  keep?(): Promise<void>;
  /** Makes the database equal the template again. Resolves to false if it must be replaced. */
  clean(): Promise<boolean>;
  /** Moves the clock of later transactions. Only rollback has one. */
  setTime?(ms: number): Promise<void>;
  /** Nested scopes behind one URL. Only rollback has them. */
  layers?: { push(): Promise<void>; pop(reason: string): Promise<void> };
}

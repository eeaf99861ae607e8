import type { TestScope } from '@kit/core';
import type { Random } from 'fast-check';
import type { Candidate } from '../values/candidate.js';

/** What `fuzz`, `fuzzHttp` and `verifyFake` each hand to the engine. */
export interface Target<Input> {
  caller: string;
  name: string | undefined;
  examples: readonly Input[];
  /** How many cases the short pass generates. */
  runs: number;
  generate(random: Random, index: number): Candidate<Input>;
  /** Throws, rejects or gives `false` on a bug. */
  check(input: Input, t: TestScope): unknown;
  show(input: Input): string;
  /** Refuses a saved value that is no input of this target. */
  accept?(saved: unknown): void;
  /** Refuses a short pass that proved nothing. */
  checkPass?(): void;
}

/** Thrown by a check when the fault lies with the set-up, so that no input is blamed for it. */
export class CannotRun extends Error {}

/** Thrown by a check whose message already shows the input. */
export class Finding extends Error {}

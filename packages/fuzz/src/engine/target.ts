import type { TestScope } from '@kit/core';
import type { Random } from 'fast-check';
import type { Breeder } from '../guide/breeder.js';
import type { Candidate } from '../values/candidate.js';

/** Runs an input once more, and throws if it fails. */
export type Rerun<Input> = (input: Input) => Promise<void>;

/** What `fuzz`, `fuzzHttp` and `verifyFake` each hand to the engine. */
export interface Target<Input> {
  caller: string;
  name: string | undefined;
  examples: readonly Input[];
  /** How many cases the short pass generates. */
  runs: number;
  generate(random: Random, index: number): Candidate<Input>;
  /** For guided exploring. */
  breeder(): Breeder<Input>;
  /** Throws, rejects or gives a falsy value other than `undefined` on a bug. */
  check(input: Input, t: TestScope): unknown;
  show(input: Input): string;
  /** Refuses a saved value that is no input of this target. */
  accept?(saved: unknown): void;
  /** Refuses a short pass that proved nothing. */
  checkPass?(rerun: Rerun<Input>): void | Promise<void>;
  /** The same for exploring. */
  checkExplored?(rerun: Rerun<Input>): Promise<void>;
}

/** Thrown by a check when the fault lies with the set-up, so that no input is blamed for it. */
export class CannotRun extends Error {}

/** Thrown by a check whose message already shows the input. */
export class Finding extends Error {
  /** `kind` is the same for two findings that look like one bug. */
  constructor(
    readonly kind: string,
    message?: string,
  ) {
    super(message);
  }
}

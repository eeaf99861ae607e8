import type { Invocation, Member } from '../double/member.js';
import { callText } from '../failures/print.js';
import type { Site } from '../failures/site.js';
import { argumentsMatch } from '../values/compare.js';

export type Answer = (invocation: Invocation) => unknown;

export interface Count {
  min: number;
  max: number;
  /** Set by `atMost` and `never`: `max` bounds every matching call, whichever rule takes it. */
  isCeiling: boolean;
}

/** One `when` or `expectCall`: which calls it takes, how it answers, and how many it wants. */
export class Rule {
  readonly answers: Answer[] = [];
  /** Set while the only answer is one `returns`. */
  constant: { value: unknown } | undefined;
  /** The count that the test wrote, if it wrote one. */
  count: Count | undefined;
  /** The calls that it took. */
  used = 0;
  /** The calls that matched, taken or not. */
  matched = 0;
  /** Set once a call has failed for going past its count. */
  wasExceeded = false;
  /** From `inOrder`. */
  readonly earlier: Rule[] = [];
  readonly later: Rule[] = [];

  constructor(
    readonly member: Member,
    /** Undefined for any arguments. */
    readonly args: readonly unknown[] | undefined,
    readonly site: Site,
    public isExpectation: boolean,
  ) {}

  get min(): number {
    return this.count?.min ?? Math.max(1, this.answers.length);
  }

  get max(): number {
    return this.count?.max ?? Math.max(1, this.answers.length);
  }

  get hasAnswer(): boolean {
    return this.answers.length > 0;
  }

  /** The upper bound is checked again here, as a count can be written after the calls. */
  get isMet(): boolean {
    const calls = this.count?.isCeiling ? this.matched : this.used;
    return this.used >= this.min && (calls <= this.max || this.wasExceeded);
  }

  get text(): string {
    return callText(this.member, this.args);
  }

  matches(args: readonly unknown[]): boolean {
    return this.args === undefined || argumentsMatch(this.args, args);
  }

  /** The expectation that `inOrder` does not let a call to this one pass, if there is one. */
  blocker(): Rule | undefined {
    return (
      this.earlier.find(({ used, min }) => used < min) ?? this.later.find(({ used }) => used > 0)
    );
  }

  /** Counts a call, and gives its answer. */
  take(): Answer | undefined {
    return this.answers[Math.min(this.used++, this.answers.length - 1)];
  }
}

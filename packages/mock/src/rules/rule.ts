import type { AnyFunction } from '../signatures.js';
import type { Site } from '../site.js';
import { areIdentical, compareArguments, type Memo } from '../values/arguments.js';

/** One thing that code does to a mock. `reply.status(400).json(body)` is four of them. */
export type Step =
  | { kind: 'get'; key: string | symbol }
  | { kind: 'set'; key: string | symbol; args: readonly unknown[] }
  /** Without `args`, any arguments. */
  | { kind: 'call'; args: readonly unknown[] | undefined };

/** How the code under test got here. */
export interface Invocation {
  self: unknown;
  args: unknown[];
  isNew: boolean;
  /** The outermost function of Kit's on the stack. The user's line is just below it. */
  entry: AnyFunction;
}

/** The arguments of a call. */
export interface Given {
  readonly originals: readonly unknown[];
  /** As the Copier has it. It holds only while the call is being matched. */
  readonly isSimple: boolean;
}

export interface Call extends Given {
  /** The arguments as they were at the call. */
  readonly args: readonly unknown[];
  /** Its place among the calls to all mocks, the runner's too. */
  readonly order: number | undefined;
  outcome: 'incomplete' | 'return' | 'throw';
  /** What it returned or threw. */
  result: unknown;
  /** A stack trace costs more than the rest of a call, so only a call that may be blamed has one. */
  site?: Site;
  /** The rule that took it. */
  rule?: Rule;
}

/** A call in the middle of a chain: the rule applies to `rest`, on what this call gives. */
export interface Link {
  args: readonly unknown[];
  rest: readonly Step[];
  rule: Rule;
}

/** What rules are about: calling a function, or reading or setting a property. */
export interface Subject {
  readonly name: string;
  readonly kind: 'method' | 'async' | 'property' | 'setter';
  readonly rules: readonly Rule[];
  readonly links: readonly Link[];
  readonly calls: readonly Call[];
  /** Whether a drop-in or a real object lies behind it. */
  canPassOn(): boolean;
  passOn(invocation: Invocation): unknown;
}

export type Answer = (invocation: Invocation, subject: Subject) => unknown;

export interface Count {
  min: number;
  max: number;
  /** Set by `atMost` and `never`: `max` bounds every matching call, whichever rule takes it. */
  isCeiling: boolean;
}

/** One `when` or `expectCall`: which calls it takes, how it answers, and how many it wants. */
export class Rule {
  /** One, or for a chain as many as its earlier steps have given results. */
  readonly subjects: Subject[] = [];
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
  #memo: Memo;

  constructor(
    private readonly describe: () => string,
    /** Those of the last step. Undefined for any arguments. */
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
    return this.describe();
  }

  /** Doubt goes against the test: it meets no expectation, and it counts towards `atMost` and `never`. */
  matches({ originals: args, isSimple }: Given, expected = this.args): boolean {
    if (expected === undefined || areIdentical(expected, args)) return true;
    const verdict = compareArguments(expected, args, (this.#memo ??= new Map()), isSimple);
    return (
      verdict === 'same' ||
      (verdict === 'unknown' && this.count?.isCeiling === true && this.min === 0)
    );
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

import { inspect } from 'node:util';
import { compare, print, type AsymmetricMatcher } from '@kit/core/value';
import { testers } from './arguments.js';

type Test = (value: unknown) => boolean;

/** One of `arg`'s matchers. It speaks the runners' protocol, so either kind nests in the other. */
export class Matcher implements AsymmetricMatcher {
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');
  readonly parts: AsymmetricMatcher['parts'];

  /** `fields` are kept apart from `test`, so that a failure can name the one that differs. */
  constructor(
    private readonly describe: (fields: string) => string,
    private readonly test: Test,
    fields?: object,
  ) {
    this.parts = fields && { test, fields };
  }

  asymmetricMatch(value: unknown): boolean {
    if (this.parts === undefined) return this.test(value);
    return compare(this, value, { testers: testers() }) === 'same';
  }

  toAsymmetricMatcher(): string {
    return this.describe(this.parts ? print(this.parts.fields) : '');
  }

  toString(): string {
    return this.toAsymmetricMatcher();
  }

  [inspect.custom](): string {
    return this.toAsymmetricMatcher();
  }
}

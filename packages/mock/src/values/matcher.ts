import { inspect } from 'node:util';

export interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean;
  toAsymmetricMatcher?(): string;
  toString(): string;
  sample?: unknown;
}

/** One of `arg`'s matchers. It speaks vitest's protocol, so either kind nests in the other. */
export class Matcher implements AsymmetricMatcher {
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');

  constructor(
    readonly toAsymmetricMatcher: () => string,
    readonly asymmetricMatch: (value: unknown) => boolean,
    /** What `arg.like` was given, so that a failure can name the field that differs. */
    readonly fields?: object,
  ) {}

  toString(): string {
    return this.toAsymmetricMatcher();
  }

  [inspect.custom](): string {
    return this.toAsymmetricMatcher();
  }
}

import { inspect } from 'node:util';
import { MockError } from '../failures/mock-error.js';
import { late, matcherThrew, refused, unanswered, unsetProperty } from '../failures/messages.js';
import { memberName } from '../failures/print.js';
import { Site } from '../failures/site.js';
import { choose, type Choice } from '../rules/choose.js';
import type { Rule } from '../rules/rule.js';
import type { AnyFunction } from '../signatures.js';
import { snapshotArguments } from '../values/snapshot.js';
import type { Double } from './double.js';
import { recording } from './recording.js';
import { memberOf, register } from './registry.js';

export interface Call {
  /** The arguments as they were at the call. */
  readonly args: readonly unknown[];
  readonly originals: readonly unknown[];
  /** A stack trace costs more than the rest of a call, so only a call that may be blamed has one. */
  site?: Site;
  /** The rule that took it. */
  rule?: Rule;
}

/** How the code under test got here. */
export interface Invocation {
  self: unknown;
  args: unknown[];
  isNew: boolean;
  /** The outermost function of Kit's on the stack. The user's line is just below it. */
  entry: AnyFunction;
}

/** What the functions that a mock hands out inherit. */
const FUNCTION_PROTOTYPE = Object.setPrototypeOf(
  {
    [inspect.custom]: function (this: object): string {
      return `[${memberOf(this)?.name}]`;
    },
    // A mock cannot tell a property from a method, but arithmetic gives the property away.
    [Symbol.toPrimitive]: function toPrimitive(this: object, hint: string): string {
      const member = memberOf(this)!;
      if (hint !== 'number') return `[${member.name}]`;
      throw member.double.session.remember(unsetProperty(member, Site.call(toPrimitive)));
    },
  },
  Function.prototype,
) as object;

/** A method of a mock, the reading of one of its properties, or (with no key) the mock as a function. */
export class Member {
  readonly rules: Rule[] = [];
  readonly calls: Call[] = [];
  #function: AnyFunction | undefined;

  constructor(
    readonly double: Double,
    readonly key: string | symbol | undefined,
    readonly kind: 'method' | 'async' | 'property',
  ) {}

  get name(): string {
    return memberName(this.double.name, this.key);
  }

  /** The same function each time, so that it can be added and removed as a listener. */
  get function(): AnyFunction {
    return (this.#function ??= this.#makeFunction());
  }

  #makeFunction(): AnyFunction {
    const invoke = this.invoke.bind(this);
    function mocked(this: unknown, ...args: unknown[]): unknown {
      return invoke({ self: this, args, isNew: new.target !== undefined, entry: mocked });
    }
    register(mocked, this);
    const original = this.double.backing.peek(this.key!);
    if (typeof original !== 'function') {
      return Object.setPrototypeOf(mocked, FUNCTION_PROTOTYPE) as AnyFunction;
    }
    // What it stands for may be a class, or a function with members of its own.
    mocked.prototype = original.prototype as unknown;
    Object.defineProperties(mocked, {
      length: { value: original.length },
      name: { value: original.name },
    });
    return Object.setPrototypeOf(mocked, original) as AnyFunction;
  }

  invoke(invocation: Invocation): unknown {
    if (recording !== undefined) return recording.call(this, invocation.args);
    if (this.kind !== 'async') return this.#answer(invocation);
    try {
      return Promise.resolve(this.#answer(invocation));
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- whatever was thrown
      const rejection = Promise.reject(error);
      // A failure of the mock's own is reported anyway, and once is enough.
      if (error instanceof MockError) rejection.catch(() => {});
      return rejection;
    }
  }

  #answer(invocation: Invocation): unknown {
    const { session, backing } = this.double;
    const { args, entry } = invocation;
    const call: Call = { args: snapshotArguments(args), originals: args };
    this.calls.push(call);
    if (session.ended) throw session.remember(late(this, call, Site.call(entry)));

    let choice: Choice;
    try {
      choice = choose(this.rules, args);
    } catch (error) {
      throw session.remember(matcherThrew(this, call, Site.call(entry), error));
    }
    const { expectation, stub, refusal, missedExpectation } = choice;
    const canPass = (): boolean => backing.canAnswer(this);
    if (refusal !== undefined || (expectation === undefined && stub === undefined && !canPass())) {
      throw session.remember(refused(this, call, (call.site = Site.call(entry)), refusal));
    }
    if (missedExpectation) call.site = Site.call(entry);
    call.rule = expectation ?? stub;

    // An expectation with no answer of its own only counts: what lies behind it answers.
    const answer = expectation?.take() ?? stub?.take();
    if (answer !== undefined) return answer(invocation);
    if (stub !== undefined) throw session.remember(unanswered(stub));
    return canPass() ? backing.answer(this, invocation) : undefined;
  }
}

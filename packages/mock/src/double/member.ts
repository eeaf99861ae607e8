import { Copier } from '@kit/core/value';
import { late, matcherThrew, refused, unanswered } from '../failures/messages.js';
import { MockError } from '../failures/mock-error.js';
import { choose, type Choice } from '../rules/choose.js';
import type { Call, Invocation, Link, Rule, Subject } from '../rules/rule.js';
import { Site } from '../site.js';
import { snapshotArguments } from '../values/arguments.js';
import { nextCallOrder } from './call-order.js';
import { rejected, resolved } from './promises.js';
import type { Session } from './session.js';

/** What a member needs of the mock that it belongs to. */
export interface Owner {
  readonly session: Session;
  nameOf(member: Member): string;
  canPassOn(member: Member): boolean;
  passOn(member: Member, invocation: Invocation): unknown;
  /** Whether a call that nothing answers gives undefined, instead of failing. */
  tolerates(member: Member): boolean;
  /** An expectation on another of its members that is still unmet. */
  waiting(): Rule | undefined;
  /** What a call gives when chains go on from it. `answer` is what it would give otherwise. */
  follow(call: Call, links: readonly Link[], answer: { value: unknown } | undefined): unknown;
}

const NO_LINKS: readonly Link[] = [];

/** Calling a mock or, with a key, reading or setting one of its properties. */
export class Member implements Subject {
  readonly rules: Rule[] = [];
  readonly calls: Call[] = [];
  links = NO_LINKS;

  constructor(
    private readonly owner: Owner,
    readonly kind: Subject['kind'],
    readonly key?: string | symbol,
  ) {}

  get name(): string {
    return this.owner.nameOf(this);
  }

  get isSetUp(): boolean {
    return this.rules.length > 0 || this.links.length > 0;
  }

  get isUsed(): boolean {
    return this.isSetUp || this.calls.length > 0;
  }

  add(rule: Rule): void {
    this.rules.push(rule);
    rule.subjects.push(this);
  }

  canPassOn(): boolean {
    return this.owner.canPassOn(this);
  }

  passOn(invocation: Invocation): unknown {
    return this.owner.passOn(this, invocation);
  }

  invoke(invocation: Invocation): unknown {
    const { args } = invocation;
    const copier = new Copier();
    const call: Call = {
      args: snapshotArguments(args, copier),
      isSimple: copier.isSimple,
      originals: args,
      order: nextCallOrder(),
      outcome: 'incomplete',
      result: undefined,
    };
    this.calls.push(call);
    try {
      const result = this.#answer(call, invocation);
      call.result = this.kind === 'async' ? resolved(result) : result;
    } catch (error) {
      if (this.kind !== 'async') {
        [call.outcome, call.result] = ['throw', error];
        throw error;
      }
      const rejection = (call.result = rejected(error));
      // A failure of the mock's own is reported anyway, and once is enough.
      if (error instanceof MockError) rejection.catch(() => {});
    }
    call.outcome = 'return';
    return call.result;
  }

  #answer(call: Call, invocation: Invocation): unknown {
    const { owner } = this;
    const { session } = owner;
    const { entry } = invocation;
    if (session.ended) throw session.remember(late(this, call, Site.call(entry), session.testName));

    let choice: Choice;
    let { links } = this;
    try {
      choice = choose(this.rules, call);
      if (links.length > 0) links = links.filter((link) => link.rule.matches(call, link.args));
    } catch (error) {
      throw session.remember(matcherThrew(this, call, Site.call(entry), error));
    }
    const { expectation, stub, refusal, missedExpectation } = choice;
    call.rule = expectation ?? stub;
    const isAllowed = call.rule ?? (links.length > 0 || this.canPassOn() || owner.tolerates(this));
    if (refusal !== undefined || !isAllowed) {
      call.site = Site.call(entry);
      throw session.remember(refused(this, call, call.site, refusal, owner.waiting()));
    }
    if (missedExpectation) call.site = Site.call(entry);

    // An expectation with no answer of its own only counts: what lies behind it answers.
    const answer = expectation?.take() ?? stub?.take();
    if (answer === undefined && stub !== undefined) throw session.remember(unanswered(stub));
    if (answer === undefined && !this.canPassOn())
      return links.length > 0 ? owner.follow(call, links, undefined) : undefined;
    const value = answer === undefined ? this.passOn(invocation) : answer(invocation, this);
    return links.length > 0 ? owner.follow(call, links, { value }) : value;
  }
}

import { classChain, isObject, printAccess } from '@kit/core/value';
import { stepsText } from '../failures/call-text.js';
import type { Call, Invocation, Link, Rule, Step } from '../rules/rule.js';
import type { AnyFunction } from '../signatures.js';
import { compareArguments } from '../values/arguments.js';
import { runTestCode, watchAssertions } from './assertions.js';
import { Backing } from './backing.js';
import { Member, type Owner } from './member.js';
import { isLifecycleHook, isProbe } from './probes.js';
import type { Session } from './session.js';
import { noSuchMember, type Shape } from './table.js';

type Key = string | symbol;

/** What a mock has in common with its members, and with the results of its chains. */
export interface Family {
  readonly session: Session;
  readonly sort: 'mock' | 'lenient' | 'spy';
  /** Makes the value that a test holds for a double. */
  readonly present: (double: Double) => object;
}

/** How a double came about: from `mock()` and its kin, as a member, or as a step of a chain. */
export interface Origin {
  name: () => string;
  shape?: Shape | undefined;
  parent?: Double;
  key?: Key;
  isRoot?: boolean;
}

/**
 * The state behind a mock or a spy. Each member of one is a double too, because a mock cannot know
 * whether `client.user` will be called, or have members of its own.
 */
export class Double implements Owner {
  /** Takes the calls to the double itself. */
  readonly self: Member;
  children: Map<Key, Double> | undefined;
  properties: Map<Key, Member> | undefined;
  /** The keys whose real object the test or the code has been given as it is. */
  handedOut: Set<Key> | undefined;
  /** How many of its calls `mockClear()` has hidden from the runner's matchers. */
  cleared = 0;
  #setters: Map<Key, Member> | undefined;
  #results: { call: Call; double: Double; links: Set<Link> }[] | undefined;
  #proxy: object | undefined;
  #name: string | undefined;

  constructor(
    readonly family: Family,
    readonly origin: Origin,
    readonly backing: Backing,
  ) {
    const { shape, parent, key } = origin;
    const kind = shape?.call ?? parent?.shape?.entry(key!)?.kind;
    this.self = new Member(this, kind === 'async' ? kind : 'method');
  }

  get session(): Session {
    return this.family.session;
  }

  get shape(): Shape | undefined {
    return this.origin.shape;
  }

  get name(): string {
    return (this.#name ??= this.origin.name());
  }

  /** The same value each time, so that a method can be added and removed as a listener. */
  get proxy(): object {
    return (this.#proxy ??= this.family.present(this));
  }

  /** Types are gone by now, so a mock with nothing to go by has to be ready for a call. */
  get isCallable(): boolean {
    return this.shape ? this.shape.call !== undefined : typeof this.backing.source !== 'object';
  }

  /** Whether a rule is about it, or about anything in it. */
  get isSetUp(): boolean {
    if (this.self.isSetUp || this.#setters !== undefined) return true;
    for (const member of this.properties?.values() ?? []) if (member.isSetUp) return true;
    for (const child of this.children?.values() ?? []) if (child.isSetUp) return true;
    return false;
  }

  /** Whether it is known to be a function, and not just ready to be one. */
  get isFunction(): boolean {
    if (!this.isCallable) return false;
    const { parent, key } = this.origin;
    const listed = parent?.shape?.entry(key!)?.kind ?? 'property';
    const isKnown = this.shape !== undefined || this.backing.source !== undefined;
    return isKnown || listed !== 'property' || this.self.isSetUp;
  }

  /** Whether it is no function, or only its members have ever been used. */
  get isUsedAsObject(): boolean {
    if (!this.isCallable) return true;
    if (this.isFunction || this.self.isUsed) return false;
    const isUsed = (child: Double): boolean => child.self.isUsed || child.isUsedAsObject;
    return [...(this.children?.values() ?? [])].some(isUsed);
  }

  child(key: Key): Double {
    let child = (this.children ??= new Map<Key, Double>()).get(key);
    if (child === undefined) {
      const origin = { name: () => printAccess(this.name, key), parent: this, key };
      this.children.set(
        key,
        (child = new Double(this.family, origin, new Backing(undefined, true))),
      );
    }
    return child;
  }

  property(key: Key): Member {
    return this.#member((this.properties ??= new Map<Key, Member>()), key, 'property');
  }

  #member(members: Map<Key, Member>, key: Key, kind: 'property' | 'setter'): Member {
    if (!members.has(key)) members.set(key, new Member(this, kind, key));
    return members.get(key)!;
  }

  /** What a stub always gives for this key, if reading it is neither counted nor varies. */
  constantOf(key: Key): { value: unknown } | undefined {
    const rules = this.properties?.get(key)?.rules ?? [];
    return this.session.ended || rules.some((rule) => rule.isExpectation)
      ? undefined
      : rules.at(-1)?.constant;
  }

  /** The error for a key that this double is known not to have. */
  missing(key: Key): Error | undefined {
    const { shape, backing } = this;
    if (typeof key !== 'string' || isProbe(key) || backing.has(key)) return undefined;
    if (shape !== undefined)
      return shape.entry(key) ? undefined : noSuchMember(this.name, key, shape.listed.keys());
    if (!backing.isSpy || this.family.sort !== 'spy') return undefined;
    const owners = [backing.source!, ...classChain(backing.source!)];
    return noSuchMember(
      this.name,
      key,
      owners.flatMap((owner) => Reflect.ownKeys(owner)),
    );
  }

  assign(key: Key, value: unknown, entry: Invocation['entry']): boolean {
    const setter = this.#setters?.get(key);
    if (setter === undefined) return this.backing.write(key, value);
    setter.invoke({ self: this.proxy, args: [value], isNew: false, entry });
    return true;
  }

  /** Makes `rule` apply to these steps from here. */
  attach(steps: readonly Step[], rule: Rule): void {
    const step = steps[0]!;
    if (step.kind === 'set') {
      this.#member((this.#setters ??= new Map<Key, Member>()), step.key, 'setter').add(rule);
    } else if (steps.length === 1) {
      (step.kind === 'get' ? this.property(step.key) : this.self).add(rule);
    } else if (step.kind === 'get') {
      this.child(step.key).attach(steps.slice(1), rule);
    } else {
      const link = { args: step.args!, rest: steps.slice(1), rule };
      this.self.links = [...this.self.links, link];
      for (const result of this.#results ?? []) {
        if (!rule.matches({ originals: result.call.args, isSimple: false }, link.args)) continue;
        result.links.add(link);
        result.double.attach(link.rest, rule);
      }
    }
  }

  /** Whether a call gave a double that later chains can still be attached to. */
  wasFollowed({ result }: Call): boolean {
    return this.#results?.some(({ double }) => double.proxy === result) === true;
  }

  follow(call: Call, links: readonly Link[], answer: { value: unknown } | undefined): unknown {
    const source = answer?.value;
    if (answer !== undefined && !isObject(source)) return source;
    let result = (this.#results ??= []).find(
      (earlier) =>
        earlier.double.backing.source === source &&
        earlier.links.size === links.length &&
        links.every((link) => earlier.links.has(link)) &&
        compareArguments(earlier.call.args, call.args) === 'same',
    );
    if (result === undefined) {
      const name = (): string => stepsText(this.name, [{ kind: 'call', args: call.args }]);
      const double = new Double(this.family, { name }, new Backing(source as object, true));
      for (const { rest, rule } of links) double.attach(rest, rule);
      this.#results.push((result = { call, double, links: new Set(links) }));
    }
    return result.double.proxy;
  }

  nameOf({ key }: Member): string {
    return key === undefined ? this.name : printAccess(this.name, key);
  }

  canPassOn({ kind, key }: Member): boolean {
    if (key !== undefined) return kind === 'setter' || this.backing.has(key);
    return typeof (this.origin.parent ?? this).backing.read(this.origin.key) === 'function';
  }

  passOn({ kind, key }: Member, invocation: Invocation): unknown {
    if (kind === 'property') return this.readBacking(key!);
    if (kind === 'setter') {
      if (this.backing.write(key!, invocation.args[0])) return undefined;
      throw new TypeError(`Cannot assign to ${printAccess(this.name, key!)}, which is read-only.`);
    }
    const { backing, proxy } = this.origin.parent ?? this;
    // The function that it was handed out for, as the key may now hold a wrapper around it.
    const { source } = this.backing;
    const value = typeof source === 'function' ? source : backing.read(this.origin.key);
    const call = (): unknown => backing.call(value as AnyFunction, proxy, invocation);
    return backing.isLiteral
      ? runTestCode(this.session, value, call)
      : watchAssertions(this.session, false, call);
  }

  /** Reads a drop-in or a real member. A getter may hold an assertion too. */
  readBacking(key: Key): unknown {
    let value: unknown;
    watchAssertions(this.session, this.backing.isLiteral, () => {
      value = this.backing.read(key);
    });
    return value;
  }

  tolerates({ kind, isSetUp }: Member): boolean {
    if (kind === 'property') return false;
    return this.family.sort === 'lenient' || (!isSetUp && isLifecycleHook(this.origin.key));
  }

  waiting(): Rule | undefined {
    return [...((this.origin.parent ?? this).children?.values() ?? [])]
      .flatMap(({ self }) => [...self.rules, ...self.links.map(({ rule }) => rule)])
      .find((rule) => rule.isExpectation && !rule.isMet);
  }
}

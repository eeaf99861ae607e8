import { inspect } from 'node:util';
import type { TestScope } from '@kit/core';
import { print } from '../failures/print.js';
import type { Site } from '../failures/site.js';
import type { AnyFunction } from '../signatures.js';
import { classChain, isObject, type Fields } from '../values/kind.js';
import { Backing } from './backing.js';
import { Member } from './member.js';
import { isProbe } from './probes.js';
import { createProxy } from './proxy.js';
import { recording } from './recording.js';
import { isDouble, register } from './registry.js';
import { Session } from './session.js';
import { noSuchMember, Shape } from './table.js';

type Key = string | symbol;

interface Settings {
  /** The member table of a generated mock, or else the line that made the mock. */
  origin: Shape | Site;
  backing: object | undefined;
  isSpy?: boolean;
}

export function checkDropIns(caller: string, dropIns: unknown): void {
  if (dropIns === undefined || isObject(dropIns)) return;
  throw new TypeError(
    `${caller}() takes drop-in members as its second argument, but got ${print(dropIns)}. ` +
      `Write ${caller}(t, { get: async () => 1 }).`,
  );
}

let count = 0;

/** The state behind one mock or spy, and what reading each of its keys gives. */
export class Double {
  readonly session: Session;
  readonly backing: Backing;
  readonly proxy: object;
  /** Takes the calls to the mock itself. Undefined if the mock is known to be no function. */
  readonly self: Member | undefined;
  readonly #id = ++count;
  readonly #origin: Shape | Site;
  readonly #shape: Shape | undefined;
  readonly #methods = new Map<Key, Member>();
  #properties: Map<Key, Member> | undefined;
  #name: string | undefined;

  constructor(t: TestScope, { origin, backing, isSpy = false }: Settings) {
    this.session = Session.of(t);
    this.backing = new Backing(backing, isSpy);
    this.#origin = origin;
    this.#shape = origin instanceof Shape ? origin : undefined;
    // Types are gone by now, so a mock with nothing to go by has to be ready for a call.
    const call = this.#shape
      ? this.#shape.call
      : typeof backing === 'object'
        ? undefined
        : 'method';
    this.self = call && new Member(this, undefined, call);
    this.proxy = createProxy(this);
    register(this.proxy, this.self);
  }

  get name(): string {
    const origin = this.#origin;
    this.#name ??= origin instanceof Shape ? origin.name : origin.variableName();
    return (this.#name ??= this.backing.isSpy ? 'spy' : 'mock');
  }

  /** How the double prints. */
  get label(): string {
    const sort = this.backing.isSpy ? 'spy' : 'mock';
    return this.name === sort ? `[${sort}]` : `[${sort} ${this.name}]`;
  }

  get methods(): Iterable<Member> {
    return this.#methods.values();
  }

  /** Whether `member` is the mock itself, and only its methods have ever been used. */
  isUsedAsObject(member: Member): boolean {
    const isUsed = ({ rules, calls }: Member): boolean => rules.length + calls.length > 0;
    if (member !== this.self || this.#isFunction() || isUsed(member)) return false;
    return [...this.methods].some(isUsed);
  }

  property(key: Key): Member {
    this.#properties ??= new Map();
    let member = this.#properties.get(key);
    if (member === undefined)
      this.#properties.set(key, (member = new Member(this, key, 'property')));
    return member;
  }

  /** The error for a key that this double is known not to have. */
  missing(key: Key): Error | undefined {
    if (typeof key !== 'string' || isProbe(key) || this.backing.has(key)) return undefined;
    if (this.#shape !== undefined) {
      return this.#shape.entry(key)
        ? undefined
        : noSuchMember(this.name, key, this.#shape.listed.keys());
    }
    const { source, isSpy } = this.backing;
    if (!isSpy) return undefined;
    return noSuchMember(
      this.name,
      key,
      [source!, ...classChain(source!)].flatMap((o) => Reflect.ownKeys(o)),
    );
  }

  get(key: Key, entry: AnyFunction): unknown {
    if (recording !== undefined) {
      const value = this.#describe(key);
      recording.lastRead = { double: this, key, value };
      return value;
    }
    const read = (): unknown =>
      this.property(key).invoke({ self: this.proxy, args: [], isNew: false, entry });
    if (this.#properties?.get(key)?.rules.length) return read();
    const method = this.#methods.get(key);
    if (method?.rules.length) return method.function;
    if (this.backing.has(key)) {
      const value = this.backing.read(key);
      const asGiven = typeof value !== 'function' || isDouble(value) || key === 'constructor';
      return asGiven || this.backing.wasAssigned(key) ? value : this.#method(key).function;
    }
    const kind = this.#unsetKind(key);
    if (kind === undefined) return this.#inherited(key);
    return kind === 'property' ? read() : this.#method(key).function;
  }

  has(key: Key): boolean {
    if (this.backing.has(key) || this.#hasRules(key) || key in Object.prototype) return true;
    return this.#shape?.listed.has(key) === true && this.#unsetKind(key) !== undefined;
  }

  /** The keys that spreading and printing see. Reading one of them neither throws nor counts. */
  keys(): Key[] {
    const keys = new Set(this.backing.keys());
    if (!this.backing.isSpy) {
      for (const key of this.#shape?.listed.keys() ?? [])
        if (this.#isListedMethod(key)) keys.add(key);
      for (const [key, { rules }] of this.#methods) if (rules.length > 0) keys.add(key);
    }
    for (const [key, { rules }] of this.#properties ?? []) {
      if (rules.length > 0) keys[this.#constantOf(key) ? 'add' : 'delete'](key);
    }
    return [...keys];
  }

  /** Whether `keys()` has this key, without listing the hundreds of members that a client may have. */
  isEnumerable(key: Key): boolean {
    return (this.#isListedMethod(key) && !this.#hasRules(key)) || this.keys().includes(key);
  }

  #isListedMethod(key: Key): boolean {
    const entry = this.#shape?.listed.get(key);
    return entry !== undefined && entry.kind !== 'property' && !entry.optional && !isProbe(key);
  }

  #hasRules(key: Key): boolean {
    return Boolean(
      this.#methods.get(key)?.rules.length || this.#properties?.get(key)?.rules.length,
    );
  }

  #constantOf(key: Key): { value: unknown } | undefined {
    const rules = this.#properties?.get(key)?.rules ?? [];
    return this.session.ended || rules.some((rule) => rule.isExpectation)
      ? undefined
      : rules.at(-1)?.constant;
  }

  #isFunction(): boolean {
    if (this.self === undefined) return false;
    return (
      this.#shape !== undefined || this.backing.source !== undefined || this.self.rules.length > 0
    );
  }

  #method(key: Key): Member {
    let member = this.#methods.get(key);
    if (member === undefined) {
      const kind = this.#shape?.entry(key)?.kind === 'async' ? 'async' : 'method';
      this.#methods.set(key, (member = new Member(this, key, kind)));
    }
    return member;
  }

  /** What a key that the test has not set is taken for. Undefined if the mock does not have it. */
  #unsetKind(key: Key): 'method' | 'async' | 'property' | undefined {
    if (this.backing.isSpy || isProbe(key)) return undefined;
    if (this.#shape?.listed.has(key) !== true && this.self !== undefined) {
      if (key === 'name' || key === 'length' || key === 'prototype') return undefined;
      if (key in Function.prototype && this.#isFunction()) return undefined;
    }
    if (this.#shape === undefined) return typeof key === 'string' ? 'method' : undefined;
    const entry = this.#shape.entry(key);
    return entry?.optional === false ? entry.kind : undefined;
  }

  /** What any object or function has. */
  #inherited(key: Key): unknown {
    if (key === 'toString' || key === inspect.custom) return () => this.label;
    if (this.backing.isSpy) return (this.backing.source as Fields)[key];
    if (this.self === undefined) {
      // Without it, two mocks with nothing to show would pass for each other in toEqual.
      if (key === Symbol.toStringTag && this.keys().length === 0) return `Mock ${this.#id}`;
      return Reflect.get(Object.prototype, key, this.proxy);
    }
    if (key === 'name') return this.name;
    return key === 'caller' || key === 'arguments'
      ? undefined
      : Reflect.get(Function.prototype, key, this.proxy);
  }

  /** What a key gives inside `when(() => ...)`, where nothing may count or fail. */
  #describe(key: Key): unknown {
    const value = this.#constantOf(key)?.value ?? this.backing.peek(key);
    if (value !== undefined && (typeof value !== 'function' || isDouble(value))) return value;
    const callable =
      this.missing(key) === undefined && this.#shape?.entry(key)?.kind !== 'property';
    return callable || value !== undefined ? this.#method(key).function : undefined;
  }
}

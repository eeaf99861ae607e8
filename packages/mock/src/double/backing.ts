import type { AnyFunction } from '../signatures.js';
import { classChain, enumerableKeys, type Fields } from '../values/kind.js';
import type { Invocation, Member } from './member.js';

type Key = string | symbol;

/** What answers when no rule does: the object behind a spy, or a mock's drop-ins. */
export class Backing {
  /** What was assigned to a mock. It is kept apart, as tests may share one object of drop-ins. */
  #assigned: Map<Key, unknown> | undefined;

  constructor(
    readonly source: object | undefined,
    readonly isSpy: boolean,
  ) {}

  has(key: Key): boolean {
    if (this.wasAssigned(key)) return true;
    const { source } = this;
    if (source === undefined || !(key in source)) return false;
    if (Object.hasOwn(source, key)) return true;
    if (typeof source === 'function') return !(key in Function.prototype);
    return classChain(source).some((prototype) => Object.hasOwn(prototype, key));
  }

  wasAssigned(key: Key): boolean {
    return this.#assigned?.has(key) === true;
  }

  /** With no key, the source itself. Getters run on the source, where its private fields are. */
  read(key: Key | undefined): unknown {
    if (key === undefined) return this.source;
    if (this.wasAssigned(key)) return this.#assigned?.get(key);
    return this.has(key) ? (this.source as Fields)[key] : undefined;
  }

  /** As `read`, but a getter that throws gives undefined: that is a good reason to stub it. */
  peek(key: Key): unknown {
    try {
      return this.read(key);
    } catch {
      return undefined;
    }
  }

  write(key: Key, value: unknown): boolean {
    if (this.isSpy) return Reflect.set(this.source!, key, value);
    (this.#assigned ??= new Map()).set(key, value);
    return true;
  }

  delete(key: Key): boolean {
    if (this.isSpy) return Reflect.deleteProperty(this.source!, key);
    this.#assigned?.delete(key);
    return !this.has(key) || this.write(key, undefined);
  }

  keys(): Key[] {
    const own = this.source === undefined ? [] : (enumerableKeys(this.source) as Key[]);
    return [...own, ...(this.#assigned?.keys() ?? [])];
  }

  canAnswer({ key, kind }: Member): boolean {
    return kind === 'property' ? this.has(key!) : typeof this.read(key) === 'function';
  }

  answer({ key, kind, double }: Member, { self, args, isNew }: Invocation): unknown {
    const value = this.read(key);
    if (kind === 'property') return value;
    if (isNew) return Reflect.construct(value as AnyFunction, args);
    if (key === undefined) return Reflect.apply(value as AnyFunction, self, args);
    // In an object literal of drop-ins, `this` is the mock, so that it reaches the stubs too.
    const { source } = this;
    const onSource = this.isSpy || (source !== undefined && classChain(source).length > 0);
    const result: unknown = Reflect.apply(
      value as AnyFunction,
      onSource ? source : double.proxy,
      args,
    );
    // A fluent method must not lead its caller past the spy.
    return onSource && result === source ? double.proxy : result;
  }
}

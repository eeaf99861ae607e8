import { classChain, enumerableKeys, type Fields } from '@kit/core/value';
import type { Invocation } from '../rules/rule.js';
import type { AnyFunction } from '../signatures.js';

type Key = string | symbol;

/** What answers when no rule does: the object behind a spy, or a mock's drop-ins. */
export class Backing {
  /** What was assigned to a mock. It is kept apart, as tests may share one object of drop-ins. */
  #assigned: Map<Key, unknown> | undefined;

  constructor(
    public source: object | undefined,
    /** Whether `source` is the whole of the thing, and not just some members for a mock. */
    private readonly isWhole: boolean,
  ) {}

  get isSpy(): boolean {
    return this.isWhole && this.source !== undefined;
  }

  /** Whether the source is an object literal or a function that the test wrote for this mock. */
  get isLiteral(): boolean {
    const { source } = this;
    return !this.isSpy && (typeof source !== 'object' || classChain(source).length === 0);
  }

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

  /** Whether reading this key would run a getter of real code. */
  isComputed(key: Key): boolean {
    if (this.isLiteral || this.wasAssigned(key)) return false;
    const owner = [this.source!, ...classChain(this.source!)].find((at) => Object.hasOwn(at, key));
    return owner !== undefined && Object.getOwnPropertyDescriptor(owner, key)?.get !== undefined;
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

  /** Calls a function that is the source or a method of it. `proxy` is what stands for the source. */
  call(value: AnyFunction, proxy: object, { self, args, isNew }: Invocation): unknown {
    if (isNew) return Reflect.construct(value, args);
    if (value === this.source) return Reflect.apply(value, self, args);
    // In an object literal of drop-ins, `this` is the mock, so that it reaches the stubs too.
    const { source } = this;
    const onSource = this.isSpy || (source !== undefined && classChain(source).length > 0);
    const result: unknown = Reflect.apply(value, onSource ? source : proxy, args);
    // A fluent method must not lead its caller past the spy.
    return onSource && result === source ? proxy : result;
  }
}

import { inspect } from 'node:util';
import type { Double } from './double.js';

/* eslint-disable @typescript-eslint/unbound-method -- a trap is named only to cut a stack trace at it */

type Key = string | symbol;

class Traps implements ProxyHandler<object> {
  constructor(private readonly double: Double) {}

  get(_: object, key: Key): unknown {
    return this.double.get(key, Traps.prototype.get);
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    return this.double.self?.invoke({ self, args, isNew: false, entry: Traps.prototype.apply });
  }

  construct(_: object, args: unknown[]): object {
    const entry = Traps.prototype.construct;
    return this.double.self?.invoke({ self: undefined, args, isNew: true, entry }) as object;
  }

  has(_: object, key: Key): boolean {
    return this.double.has(key);
  }

  set(_: object, key: Key, value: unknown): boolean {
    return this.double.backing.write(key, value);
  }

  defineProperty(_: object, key: Key, descriptor: PropertyDescriptor): boolean {
    const { backing } = this.double;
    if (backing.isSpy) return Reflect.defineProperty(backing.source!, key, descriptor);
    return 'value' in descriptor && backing.write(key, descriptor.value);
  }

  deleteProperty(_: object, key: Key): boolean {
    return this.double.backing.delete(key);
  }

  ownKeys(): Key[] {
    return this.double.keys();
  }

  getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    if (!this.double.isEnumerable(key)) return undefined;
    return { value: this.get(target, key), enumerable: true, writable: true, configurable: true };
  }

  getPrototypeOf(): object | null {
    const { source, isSpy } = this.double.backing;
    if (isSpy) return Reflect.getPrototypeOf(source!);
    return this.double.self === undefined ? Object.prototype : Function.prototype;
  }

  /** A frozen target would oblige every trap to agree with it. */
  preventExtensions(): boolean {
    return false;
  }
}

function blank(): void {}

/** The value that a test holds. Its target is a blank, so a spy works on a frozen object too. */
export function createProxy(double: Double): object {
  // A bound function can be called and constructed, yet has no fixed `prototype` to account for.
  const target = (double.self === undefined ? {} : blank.bind(undefined)) as Record<
    symbol,
    unknown
  >;
  // util.inspect looks at the target, past the traps.
  target[inspect.custom] = (): string => double.label;
  return new Proxy(target, new Traps(double));
}

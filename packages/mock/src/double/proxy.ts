import { inspect } from 'node:util';
import { handles } from '@kit/core/value';
import { Double } from './double.js';
import { has, isEnumerable, keysOf, labelOf, read } from './reading.js';
import { recorder } from './recording.js';

/* eslint-disable @typescript-eslint/unbound-method -- a trap is named only to cut a stack trace at it */

type Key = string | symbol;

class Traps implements ProxyHandler<object> {
  constructor(private readonly double: Double) {}

  get(_: object, key: Key): unknown {
    if (recorder !== undefined) return recorder.get(this.double, key);
    return read(this.double, key, Traps.prototype.get);
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    if (recorder !== undefined) return recorder.call(this.double, args);
    return this.double.self.invoke({ self, args, isNew: false, entry: Traps.prototype.apply });
  }

  construct(_: object, args: unknown[]): object {
    if (recorder !== undefined) return recorder.call(this.double, args);
    const entry = Traps.prototype.construct;
    return this.double.self.invoke({ self: undefined, args, isNew: true, entry }) as object;
  }

  has(_: object, key: Key): boolean {
    return has(this.double, key);
  }

  set(_: object, key: Key, value: unknown): boolean {
    if (recorder === undefined) return this.double.assign(key, value, Traps.prototype.set);
    recorder.set(this.double, key, value);
    return true;
  }

  defineProperty(_: object, key: Key, descriptor: PropertyDescriptor): boolean {
    recorder?.refuse('defineProperty');
    const { backing } = this.double;
    if (backing.isSpy) return Reflect.defineProperty(backing.source!, key, descriptor);
    return 'value' in descriptor && backing.write(key, descriptor.value);
  }

  deleteProperty(_: object, key: Key): boolean {
    recorder?.refuse('delete');
    return this.double.backing.delete(key);
  }

  ownKeys(): Key[] {
    return keysOf(this.double);
  }

  getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    if (!isEnumerable(this.double, key)) return undefined;
    let value = this.get(target, key);
    const member = doubleOf(value);
    if (member?.origin.parent === this.double && member.isCallable)
      value = register(new Proxy(FUNCTION, new SpyableTraps(member)), member);
    return { value, enumerable: true, writable: true, configurable: true };
  }

  getPrototypeOf(): object | null {
    const { source, isSpy } = this.double.backing;
    if (isSpy) return Reflect.getPrototypeOf(source!);
    return this.double.isCallable ? Function.prototype : Object.prototype;
  }

  /** Passed on, it would change the target that all mocks share. */
  setPrototypeOf(): boolean {
    return true;
  }

  /** A frozen target would oblige every trap to agree with it. */
  preventExtensions(): boolean {
    return false;
  }
}

/** `vi.spyOn` takes a method from its descriptor, and would not wrap one that seems a mock function. */
class SpyableTraps extends Traps {
  override get(target: object, key: Key): unknown {
    return key === '_isMockFunction' ? undefined : super.get(target, key);
  }
}

/** util.inspect looks at a proxy's target, past the traps, and calls this on the proxy. */
const PRINTS = {
  [inspect.custom](this: object): string {
    const double = doubleOf(this);
    // With `showProxy`, it is called on the target.
    return double ? labelOf(double) : '[mock]';
  },
};

/**
 * Targets that no trap ever changes, so every proxy can share them, and a spy works on a frozen
 * object too. A bound function can be called and constructed, yet has no fixed `prototype`.
 */
const OBJECT = { ...PRINTS };
const FUNCTION = Object.assign(function () {}.bind(undefined), PRINTS);

function register(proxy: object, double: Double): object {
  handles.set(proxy, double);
  return proxy;
}

/** The value that a test holds. */
export function createProxy(double: Double): object {
  return register(new Proxy(double.isCallable ? FUNCTION : OBJECT, new Traps(double)), double);
}

export function doubleOf(value: unknown): Double | undefined {
  const double = handles.get(value);
  return double instanceof Double ? double : undefined;
}

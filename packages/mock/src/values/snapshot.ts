import { classChain, gettersOf, kindOf, type Fields, type Kind } from './kind.js';
import { originalOf, originals } from './originals.js';

/** Below this depth, values are kept by reference and can no longer be compared. */
export const MAX_DEPTH = 500;

export function bytesOf(value: object): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value as ArrayBuffer);
}

function copyBytes(value: object): object {
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  const { buffer } = bytesOf(value).slice();
  return ArrayBuffer.isView(value)
    ? (Reflect.construct(value.constructor, [buffer]) as object)
    : buffer;
}

function define(target: object, key: PropertyKey, value: unknown, enumerable: boolean): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

function emptyLike(value: object, kind: Kind): object {
  switch (kind) {
    case 'date':
      return new Date((value as Date).getTime());
    case 'regexp':
      return new RegExp(value as RegExp);
    case 'map':
      return new Map();
    case 'set':
      return new Set();
    case 'error':
      return new Error();
    default:
      return {};
  }
}

/** Up to this many objects, searching a list is cheaper than making a Map. */
const FEW = 16;

class Copier {
  /** Each object so far, followed by its copy, so that cycles and shared parts stay what they are. */
  readonly #first: object[] = [];
  #rest: Map<object, object> | undefined;
  #inGetter = false;

  copy(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return value;
    const first = this.#first;
    for (let i = first.length - 2; i >= 0; i -= 2) if (first[i] === value) return first[i + 1];
    try {
      return this.#rest?.get(value) ?? this.#copyObject(value, depth + 1);
    } catch {
      // A getter threw, or a proxy was revoked. Recording a call must not be what breaks it.
      return value;
    }
  }

  #note<T extends object>(value: object, copy: T): T {
    if (this.#first.length < 2 * FEW) this.#first.push(value, copy);
    else (this.#rest ??= new Map()).set(value, copy);
    return copy;
  }

  #copyPlain(value: object, depth: number): object {
    const copy: Fields = this.#note(value, { ...value });
    for (const key in copy) {
      if (typeof copy[key] === 'object') copy[key] = this.copy(copy[key], depth);
    }
    for (const key of Object.getOwnPropertySymbols(copy)) copy[key] = this.copy(copy[key], depth);
    return copy;
  }

  #copyArray(value: unknown[], depth: number): object {
    const copy = this.#note(value, Array.prototype.slice.call(value) as unknown[]);
    copy.forEach((item, index) => {
      if (typeof item === 'object') copy[index] = this.copy(item, depth);
    });
    return copy;
  }

  #copyObject(value: object, depth: number): object {
    const kind = kindOf(value);
    if (kind === 'handle' || kind === 'matcher') return value;
    // A getter may make a new instance each time, whose getters do the same.
    if (kind === 'private' && this.#inGetter) return value;
    if (kind === 'bytes') return copyBytes(value);
    if (kind === 'web-value') return Reflect.construct(value.constructor, [value]) as object;

    if (kind === 'array') return this.#copyArray(value as unknown[], depth);
    const prototype = Reflect.getPrototypeOf(value);
    if (kind === 'plain') {
      const copy = this.#copyPlain(value, depth);
      return prototype === Object.prototype
        ? copy
        : (Object.setPrototypeOf(copy, prototype) as object);
    }

    const copy = this.#note(value, emptyLike(value, kind));
    if (copy instanceof Map) {
      for (const [key, item] of value as Map<unknown, unknown>) {
        copy.set(this.copy(key, depth), this.copy(item, depth));
      }
    } else if (copy instanceof Set) {
      for (const item of value as Set<unknown>) copy.add(this.copy(item, depth));
    }
    for (const key of Reflect.ownKeys(value)) {
      const enumerable = Object.prototype.propertyIsEnumerable.call(value, key);
      define(copy, key, this.copy((value as Fields)[key], depth), enumerable);
    }
    if (kind === 'private') this.#standIn(copy, value, depth);
    return Object.setPrototypeOf(copy, prototype) as object;
  }

  /** A copy has no #fields. It keeps what the getters gave, and its methods ask the original. */
  #standIn(copy: object, value: object, depth: number): void {
    const original = originalOf(value);
    originals.set(copy, original);
    const getters = gettersOf(value);
    this.#inGetter = true;
    for (const key of classChain(value).flatMap((prototype) => Reflect.ownKeys(prototype))) {
      if (key === 'constructor' || Object.hasOwn(copy, key)) continue;
      try {
        const item = (value as Fields)[key];
        const isMethod = typeof item === 'function' && !getters.includes(key);
        define(copy, key, isMethod ? item.bind(original) : this.copy(item, depth), false);
      } catch {
        Object.defineProperty(copy, key, { get: () => (original as Fields)[key] });
      }
    }
    this.#inGetter = false;
  }
}

/** A deep copy that keeps cycles and classes. Functions and live objects stay as they are. */
export function snapshot<T>(value: T): T {
  return new Copier().copy(value, 0) as T;
}

export function snapshotArguments(args: readonly unknown[]): readonly unknown[] {
  let copier: Copier | undefined;
  return args.map((value) =>
    typeof value === 'object' ? (copier ??= new Copier()).copy(value, 0) : value,
  );
}

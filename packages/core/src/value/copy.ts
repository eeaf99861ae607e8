import { types } from 'node:util';
import { classFacts } from './classes.js';
import { hiddenIn, isEnumerable, keysOf, originalOf, standIns, type Hidden } from './contents.js';
import { bytesOf, classChain, isBuiltIn, kindOf, type Fields, type Kind } from './kind.js';
import { containerOf, type AsymmetricMatcher } from './matcher.js';

/** Below this depth, values are shared and not copied, to spare the stack. */
const MAX_DEPTH = 1000;
/** Up to this many objects, searching a list is cheaper than making a Map. */
const FEW = 16;
/** Counting through the holes of a longer array could take minutes. */
const LONG = 10_000;

/** Sets an own property, even one named `__proto__`. */
export function define(target: object, key: PropertyKey, value: unknown, enumerable = true): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

function copyBytes(value: object): object {
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  const bytes = bytesOf(value);
  const buffer = new (types.isSharedArrayBuffer(value) ? SharedArrayBuffer : ArrayBuffer)(
    bytes.length,
  );
  new Uint8Array(buffer).set(bytes);
  return ArrayBuffer.isView(value)
    ? (Reflect.construct(value.constructor, [buffer]) as object)
    : buffer;
}

function emptyLike(value: object, kind: Kind): object {
  switch (kind) {
    case 'array':
      return new Array<unknown>((value as unknown[]).length);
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

interface Options {
  /** Leaves instances of classes as they are. A copy of one is fit to be compared, not to be used. */
  sharesInstances?: boolean;
  /** Gives what to copy in the place of a function or another live object. */
  replace?: (handle: object) => unknown;
}

/** Deep copies that keep cycles, shared parts and classes. Live objects stay as they are. */
export class Copier {
  /** Whether `sharesInstances` has left one in a copy. */
  hasShared = false;
  /** Whether it has met only object literals and arrays, with no key that is hard to find. */
  isSimple = true;
  /** Each object so far, followed by its copy. */
  readonly #first: object[] = [];
  #rest: Map<object, object> | undefined;
  #inGetter = false;

  constructor(private readonly options?: Options) {}

  copy(value: unknown, depth = 0): unknown {
    if (typeof value === 'function') return this.#handle(value, depth);
    if (typeof value !== 'object' || value === null) return value;
    if (depth > MAX_DEPTH) return this.#uncopied(value);
    const first = this.#first;
    for (let i = first.length - 2; i >= 0; i -= 2) if (first[i] === value) return first[i + 1];
    try {
      return this.#rest?.get(value) ?? this.#object(value, depth + 1);
    } catch {
      // A getter threw, or a proxy was revoked. Taking note of a value must not be what breaks it.
      return this.#uncopied(value);
    }
  }

  #uncopied(value: object): object {
    this.isSimple = false;
    return value;
  }

  #handle(value: object, depth: number): unknown {
    this.isSimple = false;
    const replace = this.options?.replace;
    const other = replace === undefined ? value : replace(value);
    return other === value ? value : this.copy(other, depth + 1);
  }

  #note<T extends object>(value: object, copy: T): T {
    if (this.#first.length < 2 * FEW) this.#first.push(value, copy);
    else (this.#rest ??= new Map()).set(value, copy);
    return copy;
  }

  #object(value: object, depth: number): unknown {
    const kind = kindOf(value);
    const prototype = Reflect.getPrototypeOf(value);
    if (kind === 'plain') {
      const copy = this.#plain(value, depth);
      return prototype === Object.prototype ? copy : Object.setPrototypeOf(copy, prototype);
    }
    if (prototype === Array.prototype) return this.#array(value as unknown[], depth);
    this.isSimple = false;
    if (kind === 'bytes') return this.#note(value, copyBytes(value));
    if (kind === 'handle') return this.#handle(value, depth);
    if (kind === 'matcher') return this.#matcher(value as AsymmetricMatcher, depth);
    if (kind === 'opaque' || kind === 'boxed') return value;
    if (this.options?.sharesInstances && (kind === 'error' || !isBuiltIn(prototype!))) {
      this.hasShared = true;
      return value;
    }
    if (kind === 'web-value') return Reflect.construct(value.constructor, [value]);
    return this.#instance(value, kind, depth);
  }

  /** A matcher stays as it is, unless something in it may have to be replaced. */
  #matcher(matcher: AsymmetricMatcher, depth: number): object {
    const { parts, sample } = matcher;
    if (this.options?.replace === undefined || !(parts ?? containerOf(matcher))) return matcher;
    const inside = parts
      ? { parts: { ...parts, fields: this.copy(parts.fields, depth) } }
      : { sample: this.copy(sample, depth) };
    return Object.assign(Object.create(Reflect.getPrototypeOf(matcher)) as object, matcher, inside);
  }

  #plain(value: object, depth: number): object {
    const copy: Fields = this.#note(value, { ...value });
    let done = 0;
    for (const key in copy) {
      const item = copy[key];
      if (typeof item === 'object' || typeof item === 'function')
        copy[key] = this.copy(item, depth);
      done++;
    }
    const keys = keysOf(value, 'plain');
    if (keys.length > done) {
      const rest = keys.filter((key) => typeof key === 'symbol' || !isEnumerable(value, key));
      this.#fields(value, copy, rest, depth);
    }
    return copy;
  }

  #array(value: unknown[], depth: number): object {
    const copy = this.#note(
      value,
      value.length > LONG ? new Array<unknown>(value.length) : value.slice(),
    );
    this.#items(value, copy, depth);
    const keys = keysOf(value, 'array');
    if (keys.length > 0) this.#fields(value, copy, keys, depth);
    return copy;
  }

  #items(value: unknown[], copy: unknown[], depth: number): void {
    if (value.length > LONG) this.#fields(value, copy, Object.keys(value), depth);
    else {
      for (let i = 0; i < value.length; i++) if (i in value) copy[i] = this.copy(value[i], depth);
    }
  }

  #fields(value: object, copy: object, keys: readonly PropertyKey[], depth: number): void {
    this.isSimple = false;
    for (const key of keys)
      define(copy, key, this.copy((value as Fields)[key], depth), isEnumerable(value, key));
  }

  #instance(value: object, kind: Kind, depth: number): object {
    const hidden = hiddenIn(value);
    if (this.#inGetter && hidden !== undefined) return value;
    const copy = this.#note(value, emptyLike(value, kind));
    if (kind === 'array') this.#items(value as unknown[], copy as unknown[], depth);
    else if (copy instanceof Map) {
      for (const [key, item] of value as Map<unknown, unknown>)
        copy.set(this.copy(key, depth), this.copy(item, depth));
    } else if (copy instanceof Set) {
      for (const item of value as Set<unknown>) copy.add(this.copy(item, depth));
    }
    const keys = keysOf(value, kind);
    this.#fields(value, copy, kind === 'error' ? [...keys, 'stack'] : keys, depth);
    if (hidden !== undefined) this.#standIn(copy, value, [...keys], hidden, depth);
    return Object.setPrototypeOf(copy, Reflect.getPrototypeOf(value)) as object;
  }

  /** A copy has no hidden state. It keeps what the getters gave, and its methods ask the original. */
  #standIn(copy: object, value: object, keys: PropertyKey[], hidden: Hidden, depth: number): void {
    const original = originalOf(value);
    const shown = new Map([...hidden.shown].map(([key, item]) => [key, this.copy(item, depth)]));
    standIns.set(copy, { original, keys, hidden: { sight: hidden.sight, shown } });
    const { getters } = classFacts(value);
    const written = classChain(value).filter((prototype) => !isBuiltIn(prototype));
    // A getter may make a new instance each time, whose getters do the same.
    this.#inGetter = true;
    for (const key of written.flatMap((prototype) => Reflect.ownKeys(prototype))) {
      if (key === 'constructor' || Object.hasOwn(copy, key)) continue;
      try {
        const item = getters.has(key) && shown.has(key) ? shown.get(key) : (value as Fields)[key];
        const isMethod = typeof item === 'function' && !getters.has(key);
        const kept = isMethod ? (item.bind(original) as unknown) : item;
        define(copy, key, isMethod || shown.has(key) ? kept : this.copy(kept, depth), false);
      } catch {
        Object.defineProperty(copy, key, { get: () => (original as Fields)[key] });
      }
    }
    this.#inGetter = false;
  }
}

/** The value as it is now, to be compared or shown later. */
export function snapshot<T>(value: T): T {
  return typeof value === 'object' ? (new Copier().copy(value) as T) : value;
}

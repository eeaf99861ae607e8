import { types } from 'node:util';

/** Deeper values are shared, not copied, to spare the stack. */
const DEEPEST = 1000;

export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Sets an own property, even one named `__proto__`. */
export function put(target: object, key: string | symbol, value: unknown): void {
  if (key !== '__proto__') (target as Record<string | symbol, unknown>)[key] = value;
  else {
    const open = { writable: true, enumerable: true, configurable: true };
    Object.defineProperty(target, key, { value, ...open });
  }
}

/** Copies data, keeping its cycles and shared parts. */
export class Copier {
  /** Whether the value holds an instance of a class, which no copy can stand in for. */
  hasInstances = false;
  readonly #copies = new Map<object, unknown>();

  /** `opensInstances` copies their public fields all the same. The result is fit only to be shown. */
  constructor(private readonly opensInstances = false) {}

  copy(value: unknown, depth = 0): unknown {
    if (typeof value !== 'object' || value === null || depth > DEEPEST) return value;
    const known = this.#copies.get(value);
    if (known !== undefined) return known;
    const prototype = Object.getPrototypeOf(value) as object | null;

    if (prototype === Array.prototype) {
      const items = value as unknown[];
      // Counting through the holes of a sparse array could take minutes.
      if (items.length > 10_000) {
        const sparse = Object.assign(new Array<unknown>(items.length), items);
        return this.#fields(value, this.#note(value, sparse), depth);
      }
      const copy = this.#note(value, items.slice());
      for (let index = 0; index < items.length; index++) {
        const item = items[index];
        if (typeof item === 'object') copy[index] = this.copy(item, depth + 1);
      }
      return copy;
    }
    if (prototype === Object.prototype)
      return this.#fields(value, this.#note(value, { ...value }), depth);
    if (prototype === Date.prototype) return this.#note(value, new Date(value as Date));
    if (prototype === Map.prototype) {
      const copy = this.#note(value, new Map());
      for (const [key, item] of value as Map<unknown, unknown>)
        copy.set(this.copy(key, depth + 1), this.copy(item, depth + 1));
      return copy;
    }
    if (prototype === Set.prototype) {
      const copy = this.#note(value, new Set());
      for (const item of value as Set<unknown>) copy.add(this.copy(item, depth + 1));
      return copy;
    }
    if (types.isTypedArray(value)) {
      return this.#note(value, Buffer.isBuffer(value) ? Buffer.from(value) : value.slice());
    }
    if (types.isBoxedPrimitive(value)) return value;
    if (prototype !== null) {
      this.hasInstances = true;
      if (!this.opensInstances || Object.keys(value).length === 0) return value;
    }
    const copy = Object.setPrototypeOf({ ...value }, prototype) as object;
    return this.#fields(value, this.#note(value, copy), depth);
  }

  #note<Copy>(value: object, copy: Copy): Copy {
    this.#copies.set(value, copy);
    return copy;
  }

  #fields(value: object, copy: object, depth: number): object {
    for (const key of Object.keys(value)) {
      const item = (value as Record<string, unknown>)[key];
      if (typeof item === 'object') put(copy, key, this.copy(item, depth + 1));
    }
    return copy;
  }
}

export function copy<Value>(value: Value): Value {
  return typeof value === 'object' ? (new Copier().copy(value) as Value) : value;
}

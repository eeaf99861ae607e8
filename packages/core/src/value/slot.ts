export interface Slot<T> {
  has(owner: unknown): boolean;
  get(owner: unknown): T | undefined;
  set(owner: object, value: T): void;
}

/** A base class that returns an object makes that object the `this` of its subclass. */
class Adopter {
  constructor(owner: object) {
    return owner;
  }
}

/**
 * Does a WeakMap's job with a private field. A WeakMap entry keeps a test's mocks alive through
 * the young collections, which made up a quarter of their cost.
 */
export function slot<T>(): Slot<T> {
  class Field extends Adopter {
    #value: T | undefined;

    static has(owner: unknown): owner is Field {
      const isObject = typeof owner === 'object' ? owner !== null : typeof owner === 'function';
      return isObject && #value in (owner as object);
    }

    static get(owner: unknown): T | undefined {
      return Field.has(owner) ? owner.#value : undefined;
    }

    static set(owner: object, value: T): void {
      (Field.has(owner) ? owner : new Field(owner)).#value = value;
    }
  }
  return Field;
}

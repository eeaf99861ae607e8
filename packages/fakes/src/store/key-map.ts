import type { Key } from '../values/compare.js';

const MAX_GAP = 64;

/**
 * A Map that keeps counted ids in an array. In a large table, a hash lookup costs mostly cache
 * misses, and an array has one where a Map has three.
 */
export class KeyMap<V extends object> {
  readonly #counted: (V | undefined)[] = [];
  readonly #others = new Map<Key, V>();

  get(key: Key): V | undefined {
    return (typeof key === 'number' ? this.#counted[key] : undefined) ?? this.#others.get(key);
  }

  set(key: Key, value: V): void {
    if (this.#fits(key) && !this.#others.has(key)) this.#counted[key] = value;
    else this.#others.set(key, value);
  }

  delete(key: Key): void {
    if (!this.#others.delete(key) && this.#fits(key)) this.#counted[key] = undefined;
  }

  #fits(key: Key): key is number {
    return (
      Number.isInteger(key) &&
      (key as number) >= 0 &&
      (key as number) < this.#counted.length + MAX_GAP
    );
  }
}

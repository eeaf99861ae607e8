import { types } from 'node:util';
import { SLOTS, type Relation, type Trace } from './trace.js';
import { Watchdog } from './watchdog.js';

/** A comparison's four slots: its operands differ, have one type, are equal, or are defined. */
const [UNEQUAL, ALIKE, EQUAL, PRESENT] = [0, 1, 2, 3];
const MOST_SIGHTINGS = 2000;
/** Past this many at one place, a loop would crowd out the rest of the case. */
const MOST_AT_ONE_PLACE = 24;
const HELD = 1023;
/** Each further match at one place counts as nearer, which leads through a word letter by letter. */
const GAPS_OF_MATCHES = Array.from({ length: 48 }, (_, matches) => 2 ** (48 - matches));

function sizeOf(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  return typeof value === 'object' && types.isDate(value)
    ? Date.prototype.getTime.call(value)
    : NaN;
}

/**
 * The hooks that instrumented code calls. Each gives its operand back, and reads nothing of it
 * that could run the user's code: it may be a mock, or have getters.
 */
export class Recorder implements Trace {
  readonly counts = new Uint8Array(SLOTS);
  readonly gaps = new Float32Array(SLOTS);
  readonly touched = new Int32Array(SLOTS);
  touchedCount = 0;
  readonly #watchdog = new Watchdog();
  readonly #held = Array<unknown>(HELD + 1).fill(undefined);
  readonly #seen = Array<unknown>(3 * MOST_SIGHTINGS).fill(undefined);
  #seenCount = 0;

  begin(limit: number): void {
    for (let at = 0; at < this.touchedCount; at++) this.counts[this.touched[at]!] = 0;
    this.touchedCount = this.#seenCount = 0;
    this.#watchdog.begin(limit);
  }

  end(): Error | undefined {
    return this.#watchdog.end();
  }

  sightings(): [Relation, unknown, unknown][] {
    return Array.from(
      { length: this.#seenCount / 3 },
      (_, at) => this.#seen.slice(3 * at, 3 * at + 3) as [Relation, unknown, unknown],
    );
  }

  enter(slot: number): void {
    this.#pass(slot);
    this.#watchdog.call();
  }

  turn(slot: number): void {
    this.#pass(slot);
    this.#watchdog.turn();
  }

  /** Takes four slots: for objects, other truthy values, nullish ones and other falsy ones. */
  branch<Value>(slot: number, value: Value, name?: string): Value {
    const isNullish = value === undefined || value === null;
    const way = value ? (typeof value === 'object' ? 0 : 1) : isNullish ? 2 : 3;
    const count = this.#pass(slot + way);
    if (count === 0 && value === undefined && name !== undefined) this.#see('missing', value, name);
    return value;
  }

  /** Keeps a first operand until the second is known. */
  hold<Value>(slot: number, value: Value): Value {
    return (this.#held[slot & HELD] = value);
  }

  compare<Value>(slot: number, value: Value, heldAt = slot): Value {
    this.#weigh('compared', slot, this.#held[heldAt & HELD], value);
    return value;
  }

  against<Value>(slot: number, value: Value, constant: unknown, name?: string): Value {
    this.#weigh('constant', slot, value, constant);
    if (value !== undefined) this.#pass(slot + PRESENT);
    else if (name !== undefined && this.counts[slot]! <= 1) this.#see('missing', value, name);
    return value;
  }

  /** For the result of `typeof`, which is never worth putting into an input. */
  typed(slot: number, type: string, name: string): string {
    if (type === 'undefined' && this.#pass(slot) === 0) this.#see('missing', undefined, name);
    return type;
  }

  search<Value>(slot: number, value: Value): Value {
    const held = this.#held[slot & HELD];
    if (this.#pass(slot) < MOST_AT_ONE_PLACE) this.#see('searched', held, value);
    return value;
  }

  /** For `table[key]`. An index into a list tells nothing. */
  lookUp<Value>(slot: number, key: Value): Value {
    return typeof key === 'string' ? this.search(slot, key) : key;
  }

  /** Gives how often the slot was passed before. */
  #pass(slot: number): number {
    const count = this.counts[slot]!;
    if (count === 0) {
      this.touched[this.touchedCount++] = slot;
      this.gaps[slot] = Infinity;
    }
    if (count < 255) this.counts[slot] = count + 1;
    return count;
  }

  #weigh(relation: Relation, slot: number, first: unknown, second: unknown): void {
    if (first === second) {
      const matches = this.#pass(slot + EQUAL);
      this.gaps[slot + EQUAL] = GAPS_OF_MATCHES[matches] ?? 0;
      // At a bound, the number on its other side is still to be tried.
      if (matches === 0 && typeof first === 'number') this.#see(relation, first, second);
      return;
    }
    const count = this.#pass(slot + UNEQUAL);
    if (count >= MOST_AT_ONE_PLACE) return;
    if (count === 0 && typeof first === typeof second) this.#pass(slot + ALIKE);
    const gap = Math.abs(sizeOf(first) - sizeOf(second));
    if (gap < this.gaps[slot]!) this.gaps[slot] = gap;
    this.#see(relation, first, second);
  }

  #see(relation: Relation, first: unknown, second: unknown): void {
    if (this.#seenCount === this.#seen.length) return;
    this.#seen[this.#seenCount++] = relation;
    this.#seen[this.#seenCount++] = first;
    this.#seen[this.#seenCount++] = second;
  }
}

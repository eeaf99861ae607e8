import { types } from 'node:util';
import type { Random } from 'fast-check';
import type { Relation } from '../trace/trace.js';
import { below } from '../values/random.js';
import { sampleOf } from './samples.js';

export type Amount = number | bigint;

/** Where the code had `seen`, `wanted` may take it another way. */
export interface Hint<Value> {
  seen: Value | undefined;
  wanted: Value;
}

/** What one case was compared with. */
export interface Hints {
  texts: Hint<string>[];
  numbers: Hint<Amount>[];
  /** Names of fields that were looked for and not found. */
  names: string[];
}

const LONGEST_TEXT = 1000;
const MOST_MEMBERS = 200;
const MOST_HINTS = 400;

function scalarOf(value: unknown): string | Amount | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (typeof value === 'string') return value.length <= LONGEST_TEXT ? value : undefined;
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (!types.isUint8Array(value) || value.length > LONGEST_TEXT) return undefined;
  return Buffer.from(value).toString('latin1');
}

/** The input may be a date or a number that the code has turned into text. */
function amountIn(text: string): Amount | undefined {
  const time = /^\d{4}-\d\d/.test(text) ? Date.parse(text) : NaN;
  if (!Number.isNaN(time)) return time;
  const digits = /^\D{0,12}(\d{2,30})\D{0,4}$/.exec(text)?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

/** What a search in this value can find. No getter or trap of the user's runs. */
function* membersOf(value: unknown, random: Random): Generator<unknown> {
  if (typeof value === 'string' && value.length > 3) yield value[below(random, value.length)];
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return;
  if (types.isRegExp(value)) for (let left = 3; left > 0; left--) yield sampleOf(value, random);
  else if (types.isMap(value)) yield* Map.prototype.keys.call(value);
  else if (types.isSet(value)) yield* Set.prototype.keys.call(value);
  else if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++)
      yield Object.getOwnPropertyDescriptor(value, at)?.value;
  } else if (!ArrayBuffer.isView(value)) yield* Object.keys(value);
}

/** Holds each item once, and an even sample of them once there are too many. */
class Sample<Item> {
  readonly items: Item[] = [];
  readonly #keys = new Set<string>();

  constructor(private readonly random: Random) {}

  add(key: string, item: Item): void {
    if (this.#keys.has(key)) return;
    const { size } = this.#keys.add(key);
    const at = size <= MOST_HINTS ? size - 1 : below(this.random, size);
    if (at < MOST_HINTS) this.items[at] = item;
  }
}

export function hintsOf(sightings: [Relation, unknown, unknown][], random: Random): Hints {
  const texts = new Sample<Hint<string>>(random);
  const numbers = new Sample<Hint<Amount>>(random);
  const names = new Sample<string>(random);
  const searched = new Set<unknown>();

  function add(had: unknown, other: unknown): void {
    const [seen, wanted] = [scalarOf(had), scalarOf(other)];
    const key = `${seen} ${wanted}`;
    if (typeof wanted === 'string') {
      if (seen === wanted) return;
      texts.add(key, { seen: seen?.toString(), wanted });
      const spelt = amountIn(wanted);
      if (spelt !== undefined) numbers.add(key, { seen: undefined, wanted: spelt });
    } else if (wanted !== undefined && Number.isFinite(Number(wanted))) {
      const isKnown = typeof seen !== 'string' && Number.isFinite(Number(seen));
      numbers.add(key, { seen: isKnown ? seen : undefined, wanted });
      if (types.isDate(other)) add(undefined, new Date(Number(wanted)).toISOString());
    }
  }
  function addMembers(had: unknown, collection: unknown): void {
    if (searched.has(collection)) return;
    searched.add(collection);
    let count = 0;
    for (const member of membersOf(collection, random)) {
      if (count++ === MOST_MEMBERS) break;
      add(had, member);
    }
    // `'kind' in body`, or `body[field]` with the field from a list.
    if (typeof had === 'string' && had.length < 40 && typeof collection === 'object')
      names.add(had, had);
  }

  for (const [relation, first, second] of sightings) {
    if (relation === 'missing') {
      for (const name of (second as string).split('.')) names.add(name, name);
      continue;
    }
    add(first, second);
    if (relation !== 'constant') add(second, first);
    if (relation !== 'searched') continue;
    addMembers(first, second);
    addMembers(second, first);
  }
  return { texts: texts.items, numbers: numbers.items, names: names.items };
}

/** A name or a text that the code wanted. */
export function pickWord({ names, texts }: Hints, random: Random): string | undefined {
  const isName = names.length > 0 && (texts.length === 0 || below(random, 2) === 0);
  return isName ? names[below(random, names.length)] : pickHint(random, texts, () => true)?.wanted;
}

/** One of the hints, and most often one that `fits` the value in hand. */
export function pickHint<Value>(
  random: Random,
  hints: Hint<Value>[],
  fits: (seen: Value) => boolean,
): Hint<Value> | undefined {
  if (hints.length === 0) return undefined;
  // The last comparisons are those at which the case turned back.
  if (below(random, 4) === 0) return hints.at(-1 - below(random, Math.min(hints.length, 4)));
  let hint: Hint<Value> | undefined;
  for (let tries = below(random, 2) === 0 ? 1 : 8; tries > 0; tries--) {
    hint = hints[below(random, hints.length)]!;
    if (hint.seen !== undefined && fits(hint.seen)) break;
  }
  return hint;
}

import type { Random } from 'fast-check';
import { SLOTS, type Trace } from '../trace/trace.js';
import { below, oneIn, pick } from '../values/random.js';
import { hintsOf, type Hints } from './hints.js';

export interface Parent<Recipe> {
  recipe: Recipe;
  hints: Hints;
  /** How many reasons there are to keep it. */
  merits: number;
  children: number;
}

const MOST_PARENTS = 1000;
/** One bit for each range of counts: 1, 2, 3, 4 to 7, and so on. */
const RANGES = Uint8Array.from({ length: 256 }, (_, count) =>
  count < 4 ? (1 << count) >> 1 : 1 << Math.min(7, 32 - Math.clz32(count)),
);
/** The share of a gap that is left when an input counts as nearer. */
const NEARER = 0.8;

/** The inputs that took an edge first, or a new number of times, or came nearest to a comparison. */
export class Pool<Recipe> {
  /** The oldest comes first. */
  parents: Parent<Recipe>[] = [];
  edges = 0;
  readonly #ranges = new Uint8Array(SLOTS);
  readonly #gaps = new Float32Array(SLOTS);
  readonly #nearest = new Map<number, Parent<Recipe>>();

  /** Keeps the recipe if the case that has just run did something new. */
  consider(recipe: Recipe, trace: Trace, random: Random): void {
    const { counts, gaps, touched, touchedCount } = trace;
    let isNew = false;
    let nearer: number[] | undefined;
    for (let at = 0; at < touchedCount; at++) {
      const slot = touched[at]!;
      const [known, range] = [this.#ranges[slot]!, RANGES[counts[slot]!]!];
      if (known === 0) {
        this.edges++;
        this.#gaps[slot] = Infinity;
      }
      if ((known & range) === 0) {
        this.#ranges[slot] = known | range;
        isNew = true;
      }
      if (gaps[slot]! < NEARER * this.#gaps[slot]!) {
        this.#gaps[slot] = gaps[slot]!;
        (nearer ??= []).push(slot);
      }
    }
    if (!isNew && nearer === undefined) return;
    const hints = hintsOf(trace.sightings(), random);
    this.#keep({ recipe, hints, merits: isNew ? 1 : 0, children: 0 }, nearer ?? [], random);
  }

  /** Half the time a recent one, and else one that has had few turns. */
  pick(random: Random): Parent<Recipe> {
    const { parents } = this;
    let parent = pick(random, parents);
    if (oneIn(random, 2)) {
      parent = parents.at(-1 - below(random, Math.min(parents.length, 1 << below(random, 5))))!;
    }
    const rival = pick(random, parents);
    if (rival.children < parent.children) parent = rival;
    parent.children++;
    return parent;
  }

  #keep(parent: Parent<Recipe>, nearer: number[], random: Random): void {
    for (const slot of nearer) {
      const beaten = this.#nearest.get(slot);
      if (beaten !== undefined) beaten.merits--;
      this.#nearest.set(slot, parent);
      parent.merits++;
    }
    this.parents = this.parents.filter(({ merits }) => merits > 0);
    if (this.parents.length === MOST_PARENTS)
      this.parents.splice(below(random, MOST_PARENTS / 2), 1);
    this.parents.push(parent);
  }
}

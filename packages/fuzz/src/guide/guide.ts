import type { Random } from 'fast-check';
import type { Trace } from '../trace/trace.js';
import type { Candidate } from '../values/candidate.js';
import { oneIn, pick } from '../values/random.js';
import type { Bred, Breeder } from './breeder.js';
import type { Cache } from './cache.js';
import { Pool } from './pool.js';

/** Makes inputs from those that reached new code, beginning with the ones in the cache. */
export class Guide<Input, Recipe = unknown> {
  /** How many recipes came from the cache. */
  readonly resumed: number;
  readonly #pool = new Pool<Recipe>();
  /** Recipes that have yet to run, the next one last. */
  readonly #waiting: Recipe[];
  #last: Bred<Input, Recipe> | undefined;

  constructor(
    private readonly breeder: Breeder<Input, Recipe>,
    private readonly trace: Trace,
    private readonly cache: Cache,
    private readonly random: Random,
  ) {
    const cached = cache.read((stored) => breeder.revive(stored));
    this.resumed = cached.length;
    this.#waiting = [...(breeder.first ?? []), ...cached].reverse();
  }

  get edges(): number {
    return this.#pool.edges;
  }

  get kept(): number {
    return this.#pool.parents.length;
  }

  next(): Candidate<Input> {
    const { random } = this;
    const isFresh = oneIn(random, 10) || this.#waiting.length > 0 || this.kept === 0;
    this.#last = isFresh ? this.breeder.make(this.#waiting.pop(), random) : this.#child();
    return this.#last.candidate;
  }

  /** To be called once the case from `next` has run. */
  learn(): void {
    this.#pool.consider(this.#last!.recipe, this.trace, this.random);
  }

  /** Recipes that this run had no time for stay in the cache. */
  save(): void {
    const recipes = [
      ...this.#pool.parents.map(({ recipe }) => recipe),
      ...this.#waiting.toReversed(),
    ];
    if (recipes.length > 0) this.cache.write(recipes.map((recipe) => this.breeder.store(recipe)));
  }

  #child(): Bred<Input, Recipe> {
    const { random } = this;
    const parent = this.#pool.pick(random);
    const other = pick(random, this.#pool.parents).recipe;
    let { recipe } = parent;
    do recipe = this.breeder.change(recipe, other, parent.hints, random);
    while (oneIn(random, 3));
    return this.breeder.make(recipe, random, parent.hints);
  }
}

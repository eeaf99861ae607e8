import type { Random } from 'fast-check';
import type { Candidate } from '../values/candidate.js';
import type { Hints } from './hints.js';

/** An input, with the recipe from which it can be made again, or made a little different. */
export interface Bred<Input, Recipe> {
  candidate: Candidate<Input>;
  /** Complete once the case has run. */
  recipe: Recipe;
}

/** How one kind of target makes inputs from the inputs that were kept. */
export interface Breeder<Input, Recipe = unknown> {
  /** Recipes to start from. */
  readonly first?: readonly Recipe[];
  /** Follows the recipe as far as it still fits. Without one, makes an input at random. */
  make(recipe: Recipe | undefined, random: Random, hints?: Hints): Bred<Input, Recipe>;
  /** `other` is another kept recipe, to borrow from. */
  change(recipe: Recipe, other: Recipe, hints: Hints, random: Random): Recipe;
  /** The recipe as JSON for the cache, and back. `revive` throws at anything else. */
  store(recipe: Recipe): unknown;
  revive(stored: unknown): Recipe;
}

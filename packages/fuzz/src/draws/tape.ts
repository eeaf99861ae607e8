import type { Random } from 'fast-check';
import { pickWord, type Hints } from '../guide/hints.js';
import { moveOn, oneIn } from '../values/random.js';
import { isGroup, type Choice, type Group, type Whole } from './choice.js';

const NOTHING: readonly Choice[] = [];

/**
 * Stands in for fast-check's `Random`. It answers from a recipe where that fits the bounds asked
 * for, and at random where not, so an arbitrary makes only what it could have made by chance.
 * Whatever it answers, it notes in `made`.
 */
export class Tape {
  #at = 0;
  #isInList = false;
  /** `fc.gen()` draws from a clone, so there the clones do the noting. */
  #isLent = false;

  constructor(
    readonly fresh: Random,
    private recipe: readonly Choice[],
    private made: Choice[],
    private readonly hints?: Hints,
  ) {}

  /** fast-check asks nothing of a `Random` but its methods. */
  get asRandom(): Random {
    return this;
  }

  /** How many choices the recipe has for the part that is being made. */
  get planned(): number | undefined {
    return this.recipe === NOTHING ? undefined : this.recipe.length;
  }

  /** Makes one part of a value, from the next group of the recipe. */
  within<Result>(kind: Group['kind'], make: (group: Group) => Result): Result {
    const items = this.#nextGroup(kind);
    const { recipe, made } = this;
    const at = this.#at;
    const wasInList = this.#isInList;
    const group: Group = { kind, items: [] };
    made.push(group);
    this.recipe = items;
    this.made = group.items;
    this.#at = 0;
    this.#isInList = kind === 'list';
    try {
      return make(group);
    } finally {
      this.recipe = recipe;
      this.made = made;
      this.#at = at;
      this.#isInList = wasInList;
    }
  }

  /** A tape for a part that is drawn later, while the case runs. */
  lend(): Tape {
    const group: Group = { kind: 'group', items: [] };
    this.made.push(group);
    const tape = new Tape(this.fresh.clone(), this.#nextGroup('group'), group.items, this.hints);
    tape.#isLent = true;
    moveOn(this.fresh);
    return tape;
  }

  /** What the recipe has next, if that is a whole. */
  get whole(): Whole | undefined {
    const next = this.recipe[this.#at];
    return next === undefined || next.kind === 'draw' || isGroup(next) ? undefined : next;
  }

  /** For a string that the recipe lacks, such as the key of a new entry: a word that the code wants. */
  suggest(): string | undefined {
    return this.hints === undefined || oneIn(this.fresh, 3)
      ? undefined
      : pickWord(this.hints, this.fresh);
  }

  /** Notes a whole in the place of the recipe's next choice. */
  note(whole: Whole): void {
    this.#at++;
    this.made.push(whole);
  }

  /** Notes the part that was made last as one choice instead. */
  collapse(whole: Whole): void {
    this.made[this.made.length - 1] = whole;
  }

  nextInt(min = -(2 ** 31), max = 2 ** 31 - 1): number {
    // fast-check 5 draws whether to cut a nested array short. The least answer lets the length stand.
    if (this.#isInList) return this.planned === undefined ? this.fresh.nextInt(min, max) : min;
    const planned = this.#nextDraw(min, max);
    const value = typeof planned === 'number' ? planned : this.fresh.nextInt(min, max);
    this.made.push({ kind: 'draw', min, max, value });
    return value;
  }

  nextBigInt(min: bigint, max: bigint): bigint {
    const planned = this.#nextDraw(min, max);
    const value = typeof planned === 'bigint' ? planned : this.fresh.nextBigInt(min, max);
    this.made.push({ kind: 'draw', min, max, value });
    return value;
  }

  /** It gives the same answers as this tape, which `fc.clone()` relies on. */
  clone(): Tape {
    const tape = new Tape(
      this.fresh.clone(),
      this.recipe,
      this.#isLent ? this.made : [],
      this.hints,
    );
    tape.#at = this.#at;
    return tape;
  }

  // Only fast-check 4 has the next three, for arbitraries that users write.
  next(bits: number): number {
    return this.nextInt(0, 2 ** bits - 1);
  }

  nextBoolean(): boolean {
    return this.nextInt(0, 1) === 1;
  }

  nextDouble(): number {
    return this.nextInt(0, Number.MAX_SAFE_INTEGER) / 2 ** 53;
  }

  getState(): undefined {
    return undefined;
  }

  #nextDraw(min: number | bigint, max: number | bigint): number | bigint | undefined {
    const next = this.recipe[this.#at++];
    return next?.kind === 'draw' && next.value >= min && next.value <= max ? next.value : undefined;
  }

  #nextGroup(kind: Group['kind']): readonly Choice[] {
    const next = this.recipe[this.#at++];
    return next?.kind === kind ? next.items : NOTHING;
  }
}

import * as fc from 'fast-check';

/** Gives the generator that it was handed. */
class Source extends fc.Arbitrary<fc.Random> {
  generate(random: fc.Random): fc.Value<fc.Random> {
    return new fc.Value(random, undefined);
  }
  canShrinkWithoutContext(_value: unknown): _value is fc.Random {
    return false;
  }
  shrink(): never {
    throw new Error('A generator is never shrunk.');
  }
}

/** Each release of fast-check wants a generator of its own kind, so it makes one itself. */
export async function seeded(seed: number): Promise<fc.Random> {
  // sample() gives a promise from fast-check 5 on.
  const sampled = fc.sample(new Source(), { seed, numRuns: 1, examples: [], path: '' });
  return (await Promise.resolve(sampled))[0]!;
}

/** `fc.gen()` and streams draw from a clone. Without this, each case would get the same numbers. */
export function moveOn(random: fc.Random): void {
  for (let draws = 0; draws < 8; draws++) random.nextInt(0, 1);
}

/** How seldom a case leans to edge values. As in fast-check, early cases do so most. */
export function biasOf(index: number): number {
  return 2 + Math.floor(Math.log10(index + 1));
}

export function pick<Item>(random: fc.Random, items: readonly Item[]): Item {
  return items[random.nextInt(0, items.length - 1)]!;
}

/** From 0 up to, but without, `count`. */
export function below(random: fc.Random, count: number): number {
  return random.nextInt(0, count - 1);
}

export function oneIn(random: fc.Random, count: number): boolean {
  return random.nextInt(1, count) === 1;
}

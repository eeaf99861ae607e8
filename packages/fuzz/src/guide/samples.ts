import { stringMatching, type Arbitrary, type Random } from 'fast-check';

const MOST_PATTERNS = 500;
const MOST_DRAWS = 2000;
const arbitraries = new Map<string, Arbitrary<string> | undefined>();

/** For a class with no ASCII in it, fast-check would draw characters forever. */
function rationed(random: Random): Random {
  let left = MOST_DRAWS;
  return Object.assign(Object.create(random) as Random, {
    nextInt(min: number, max: number) {
      if (left-- === 0) throw new RangeError('Nothing that was drawn matches.');
      return random.nextInt(min, max);
    },
  });
}

/** A text that matches, unless the pattern is beyond fast-check, as a look-ahead is. */
export function sampleOf({ source, unicode }: RegExp, random: Random): string | undefined {
  try {
    if (!arbitraries.has(source) && arbitraries.size < MOST_PATTERNS) {
      const pattern = new RegExp(source, unicode ? 'u' : '');
      arbitraries.set(source, stringMatching(pattern, { size: 'xsmall' }));
    }
    return arbitraries.get(source)?.generate(rationed(random), undefined).value;
  } catch {
    arbitraries.set(source, undefined);
    return undefined;
  }
}

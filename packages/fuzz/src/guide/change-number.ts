import type { Random } from 'fast-check';
import { below, oneIn, pick } from '../values/random.js';
import { pickHint, type Amount, type Hints } from './hints.js';

const DAY = 86_400_000;
/** How much of an input may make one of what the code compares: cents, bytes, minutes, months. */
const UNITS = [
  10,
  100,
  1000,
  2 ** 8,
  2 ** 16,
  2 ** 24,
  60_000,
  3_600_000,
  DAY,
  30.44 * DAY,
  365.25 * DAY,
].map((unit) => BigInt(Math.round(unit)));

const whole = (amount: Amount): bigint =>
  typeof amount === 'bigint' ? amount : BigInt(Math.round(amount));
const sign = (random: Random): number => (oneIn(random, 2) ? 1 : -1);

/** The code may compare the input itself, or a sum, a multiple, a part or some bits of it. */
function steered(value: bigint, seen: bigint, wanted: bigint, random: Random): bigint {
  const gap = wanted - seen;
  switch (seen === value ? 0 : below(random, 8)) {
    case 0:
      return wanted;
    case 1:
    case 2:
      return value + gap;
    case 3:
      return value - gap;
    case 4:
      return seen === 0n ? wanted : (value * wanted) / seen;
    case 5:
      return value ^ ((seen ^ wanted) << BigInt(4 * below(random, 2) * below(random, 8)));
    case 6:
      return value + gap / BigInt(random.nextInt(2, 12));
    default:
      return value + gap * pick(random, UNITS);
  }
}

/** Another whole number, which may lie outside the bounds. */
export function changeInteger(
  value: bigint,
  min: bigint,
  max: bigint,
  hints: Hints,
  random: Random,
): bigint {
  const hint = oneIn(random, 2)
    ? pickHint(random, hints.numbers, (seen) => whole(seen) === value)
    : undefined;
  if (hint !== undefined) {
    const next = steered(value, whole(hint.seen ?? value), whole(hint.wanted), random);
    return oneIn(random, 2) ? next : next + BigInt(sign(random));
  }
  switch (below(random, 8)) {
    case 0:
      return pick(random, [min, max, 0n, -value, value / 2n]);
    case 1:
    case 2:
      return value + BigInt(sign(random) * random.nextInt(1, 4));
    case 3:
    case 4:
    case 5: {
      const step = 1n << BigInt(below(random, (max - min).toString(2).length));
      return value + random.nextBigInt(-step, step);
    }
    default:
      return random.nextBigInt(min, max);
  }
}

export function changeDouble(value: number, hints: Hints, random: Random): number {
  const nudged = (from: number): number =>
    from + sign(random) * (Math.abs(from) || 1) * 2 ** -below(random, 53);
  const hint = oneIn(random, 3)
    ? undefined
    : pickHint(random, hints.numbers, (seen) => seen === value);
  if (hint === undefined) {
    const scaled = value * 2 ** random.nextInt(-8, 8);
    return pick(random, [
      nudged(value),
      nudged(value),
      scaled,
      -value,
      Math.round(value),
      below(random, 10_000) / 100,
    ]);
  }
  const [seen, wanted] = [Number(hint.seen ?? value), Number(hint.wanted)];
  const guesses = [wanted, value + wanted - seen, value - wanted + seen, (value * wanted) / seen];
  const next = seen === value ? wanted : pick(random, guesses);
  return oneIn(random, 2) ? next : nudged(next);
}

import { inspect } from 'node:util';
import { parseDuration } from '@kit/core';

/** How long each call explores, in milliseconds. 0 in an ordinary run. */
export function exploringTime(): number {
  const time = process.env.KIT_FUZZ_TIME;
  return time ? parseDuration(time, 'KIT_FUZZ_TIME') : 0;
}

export function givenSeed(): number | undefined {
  const seed = process.env.KIT_SEED?.trim();
  if (!seed) return undefined;
  if (/^-?\d+$/.test(seed) && Number(seed) === (Number(seed) | 0)) return Number(seed);
  throw new RangeError(
    `KIT_SEED is "${seed}". Give the 32-bit whole number that a failure printed.`,
  );
}

export function checkCount(caller: string, option: string, count: number, least: number): void {
  if (Number.isSafeInteger(count) && count >= least) return;
  throw new RangeError(
    `${caller}() takes a whole number from ${least} up as ${option}, but got ${inspect(count)}.`,
  );
}

// Runs inside vitest, with or without guided().
import { writeFileSync } from 'node:fs';
import type { TestScope } from '@kit/core';
import { fuzz } from '@kit/fuzz';
import { TARGETS } from './targets.js';

export const SEEDS = [1, 2, 3, 4, 5];
export const MOST_CASES = 100_000;
export const TIMED_CASES = 100_000;

class Spent extends Error {}

/** Exploring has no count of its own, so the property ends it. */
async function explore(
  t: TestScope,
  name: string,
  seed: number,
  check: (input: unknown) => unknown,
): Promise<void> {
  process.env.KIT_SEED = String(seed);
  try {
    await fuzz(t, TARGETS[name]!.arbitrary, check, { runs: 1, name: `${name} ${seed}` });
  } catch (error) {
    if ((error as Error).cause instanceof Spent) return;
    throw error;
  }
  throw new Error(`The time ran out for ${name}.`);
}

async function casesNeeded(t: TestScope, name: string, seed: number): Promise<number | null> {
  let [cases, needed] = [0, null as number | null];
  const judge = (holds: boolean): void => void (needed = holds ? null : cases);
  await explore(t, name, seed, (input) => {
    if (needed !== null || ++cases > MOST_CASES) throw new Spent();
    const holds = TARGETS[name]!.holds(input);
    return holds instanceof Promise ? holds.then(judge) : judge(holds);
  });
  return needed;
}

/** Milliseconds of processor time for a fixed number of cases, with the bug overlooked. */
async function cost(t: TestScope, name: string): Promise<number> {
  const start = process.cpuUsage();
  let [cases, used] = [0, start];
  await explore(t, name, 1, (input) => {
    if (++cases === TIMED_CASES) used = process.cpuUsage(start);
    if (cases > TIMED_CASES) throw new Spent();
    const holds = TARGETS[name]!.holds(input);
    return holds instanceof Promise ? holds.then(() => true) : true;
  });
  return (used.user + used.system) / 1000;
}

/**
 * Writes the figures of each target.
 * @public to the test file that `project.ts` writes
 */
export async function measure(t: TestScope, what: 'cases' | 'cost'): Promise<void> {
  const figures: unknown[] = [];
  for (const name of Object.keys(TARGETS)) {
    if (what === 'cost') figures.push(await cost(t, name));
    else for (const seed of SEEDS) figures.push(await casesNeeded(t, name, seed));
  }
  writeFileSync('figures.json', JSON.stringify(figures));
}

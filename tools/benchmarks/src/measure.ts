import { median } from '@kit/bench/internal';

export { median };

/** Milliseconds for one call of `action`, as the mean of `times` calls in a row. */
export async function timeEach(times: number, action: () => unknown): Promise<number> {
  const start = performance.now();
  for (let i = 0; i < times; i++) {
    const result = action();
    if (result instanceof Promise) await result;
  }
  return (performance.now() - start) / times;
}

/**
 * The median of each contender's samples. They take turns, so that a noisy moment hits all of
 * them alike, and a first round warms them up. With no further rounds, that one counts.
 */
export async function interleave<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contenders);
  const samples = entries.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, [, sample]] of entries.entries()) samples[index]!.push(await sample());
  }
  const medians = entries.map(([name], index) => [name, median(samples[index]!.slice(-rounds))]);
  return Object.fromEntries(medians) as Record<Name, number>;
}

/** Milliseconds with three digits, in the unit that suits them. */
export function duration(ms: number): string {
  const [value, unit] = ms >= 1000 ? [ms / 1000, 's'] : ms >= 1 ? [ms, 'ms'] : [ms * 1000, 'µs'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

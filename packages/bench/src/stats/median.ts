const CONFIDENCE = 0.95;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return sorted[Math.floor(middle)]! / 2 + sorted[Math.ceil(middle)]! / 2;
}

/** The chance that exactly k of n samples lie below the true median, for each k. */
function binomial(n: number): number[] {
  let log = -n * Math.LN2;
  return Array.from({ length: n + 1 }, (_, k) => {
    const chance = Math.exp(log);
    log += Math.log((n - k) / (k + 1));
    return chance;
  });
}

/**
 * Two of the samples that hold the true median between them with 95% confidence, whatever the
 * distribution. Fewer than six samples have no such pair. The interval widens from the middle by
 * one sample at a time, downwards first, as benchstat's does.
 */
export function medianInterval(values: readonly number[]): [number, number] | undefined {
  const n = values.length;
  const chances = binomial(n);
  let low = Math.floor(n / 2);
  let high = low;
  for (let covered = chances[low]!; covered < CONFIDENCE;) {
    covered += low >= n - high ? chances[--low]! : chances[++high]!;
  }
  if (low === 0) return undefined;
  const sorted = values.toSorted((a, b) => a - b);
  return [sorted[low - 1]!, sorted[high]!];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

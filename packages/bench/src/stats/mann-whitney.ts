export const ALPHA = 0.05;
/** With more samples than this on a side, the normal approximation takes over. */
const EXACT_UP_TO = 50;

const sum = (values: readonly number[]): number => values.reduce((all, each) => all + each, 0);

/** Twice the rank of each value. Ties share their mean rank, which doubling keeps whole. */
function doubledRanks(values: readonly number[]): Map<number, number> {
  const sorted = values.toSorted((a, b) => a - b);
  const ranks = new Map<number, number>();
  for (let start = 0, end = 1; start < sorted.length; end++) {
    if (sorted[end] === sorted[start]) continue;
    ranks.set(sorted[start]!, start + 1 + end);
    start = end;
  }
  return ranks;
}

/** Counts every way to draw `size` of the sorted ranks, by the sum of the draw. */
function exactTail(ranks: number[], size: number, observed: number): number {
  const ways = Array.from(
    { length: size + 1 },
    () => new Float64Array(sum(ranks.slice(-size)) + 1),
  );
  ways[0]![0] = 1;
  for (const [index, rank] of ranks.entries()) {
    for (let drawn = Math.min(size, index + 1); drawn > 0; drawn--) {
      const [to, from] = [ways[drawn]!, ways[drawn - 1]!];
      const most = Math.min(to.length - 1, drawn * rank);
      for (let total = rank + (drawn - 1) * drawn; total <= most; total++) {
        to[total]! += from[total - rank]!;
      }
    }
  }
  const counts = [...ways[size]!];
  return Math.min(sum(counts.slice(0, observed + 1)), sum(counts.slice(observed))) / sum(counts);
}

/** The standard normal's mass above z. The series has only positive terms, so it loses no digits. */
function normalTail(z: number): number {
  if (z > 8) return 0;
  let total = 0;
  for (let term = z, k = 3; total + term > total; term *= (z * z) / k, k += 2) total += term;
  return Math.max(0, 0.5 - (total * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI));
}

function approximateTail(ranks: number[], size: number, observed: number): number {
  const n = ranks.length;
  // Taken from the ranks themselves, the variance allows for ties.
  const variance =
    (sum(ranks.map((rank) => (rank - n - 1) ** 2)) * size * (n - size)) / (n * n - n);
  const distance = Math.abs(observed - size * (n + 1)) - 1;
  return distance <= 0 ? 0.5 : normalTail(distance / Math.sqrt(variance));
}

/** The two-sided p of the Mann-Whitney U test: twice the smaller tail. */
export function mannWhitney(a: readonly number[], b: readonly number[]): number {
  const pooled = [...a, ...b];
  const rankOf = doubledRanks(pooled);
  if (rankOf.size === 1) return 1;
  const ranksOf = (values: readonly number[]): number[] => values.map((each) => rankOf.get(each)!);
  // The same side is drawn whichever comes first, so a swap cannot change even the last digit.
  const [drawn] = [ranksOf(a), ranksOf(b)].sort((x, y) => x.length - y.length || sum(x) - sum(y));
  const tail = Math.max(a.length, b.length) <= EXACT_UP_TO ? exactTail : approximateTail;
  const ranks = ranksOf(pooled).sort((x, y) => x - y);
  return Math.min(1, 2 * tail(ranks, drawn!.length, sum(drawn!)));
}

/** Whether samples of these sizes could be significant at all. */
export function canTellApart(a: number, b: number): boolean {
  if (Math.min(a, b) >= 4) return true;
  const run = (length: number, from: number): number[] =>
    Array.from({ length }, (_, i) => from + i);
  return mannWhitney(run(a, 0), run(b, a)) < ALPHA;
}

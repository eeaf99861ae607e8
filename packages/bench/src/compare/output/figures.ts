import type { Row, Summary, Table } from '../tables.js';

const DECIMAL = ['n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];
const BINARY = ['', 'Ki', 'Mi', 'Gi', 'Ti'];

/** Four digits and a prefix: 1.718µ, or 2.500Ki for bytes. */
export function scaled(value: number, unit: string): string {
  if (value === 0) return '0';
  const [base, prefixes] = /^([^/]*-)?B($|\/)/.test(unit) ? [1024, BINARY] : [1000, DECIMAL];
  const fits = (index: number): number => value / base ** (index - prefixes.indexOf(''));
  const index = Math.max(
    0,
    prefixes.findLastIndex((_, i) => Math.abs(fits(i)) >= 0.99995),
  );
  // The nudge rounds 3.0655 up, though its nearest double lies below.
  return `${(fits(index) * (1 + 1e-12)).toPrecision(4)}${prefixes[index]}`;
}

export function percent(fraction: number): string {
  const size = Number.isFinite(fraction) ? Math.abs(fraction * 100).toFixed(2) : '∞';
  return `${fraction < 0 ? '-' : '+'}${size}%`;
}

/** How far the interval reaches from the median, on its longer side. */
function spread({ median, interval }: Summary): string {
  if (interval === undefined) return '∞';
  const reach = Math.max(interval[1] - median, median - interval[0]);
  if (reach === 0) return '0%';
  return median === 0 ? '?' : `${Math.round((reach / Math.abs(median)) * 100)}%`;
}

/** Text, by column: name; old median and spread; then for two files the new ones, change and test. */
export function cellsOf({ unit, rows, geomean }: Table, isPair: boolean): string[][] {
  const side = (summary?: Summary): string[] =>
    summary ? [scaled(summary.median, unit), `± ${spread(summary)}`] : ['', ''];
  function verdict({ old, new: after, change }: Row): string[] {
    if (change === undefined) return ['', ''];
    const n = old!.n === after!.n ? old!.n : `${old!.n}+${after!.n}`;
    return [change.significant ? percent(change.delta) : '~', `(p=${change.p.toFixed(3)} n=${n})`];
  }
  const cells = rows.map((row) => [row.name, ...side(row.old), ...side(row.new), ...verdict(row)]);
  if (geomean !== undefined) {
    const { old, new: after = 0, delta = 0, n } = geomean;
    const name = n < rows.length ? `geomean of ${n}` : 'geomean';
    cells.push([name, scaled(old, unit), '', scaled(after, unit), '', percent(delta), '']);
  }
  return isPair ? cells : cells.map((row) => row.slice(0, 3));
}

import type { Better, Results } from '../format/parse.js';
import { isRate, isTime } from '../format/units.js';
import { ALPHA, canTellApart, mannWhitney } from '../stats/mann-whitney.js';
import { geometricMean, median, medianInterval } from '../stats/median.js';

export interface Summary {
  median: number;
  /** The 95% interval of the median. Absent with fewer than six samples. */
  interval?: [number, number];
  n: number;
}

interface Change {
  /** The change of the median, as a fraction of the old one. */
  delta: number;
  p: number;
  significant: boolean;
  enoughSamples: boolean;
}

export interface Row {
  name: string;
  old?: Summary;
  new?: Summary;
  change?: Change;
}

export interface Table {
  unit: string;
  better: Better;
  rows: Row[];
  /** Over the `n` rows that are above zero in every file. */
  geomean?: { old: number; new?: number; delta?: number; n: number };
}

type Samples = [old: number[], new: number[]];

/** Groups by unit, then by name. A name that two packages share gets its package in front. */
function group(files: readonly Results[]): Map<string, Map<string, Samples>> {
  const shared = new Set<string>();
  for (const { measurements } of files) {
    const packageOf = new Map<string, string>();
    for (const { name, pkg } of measurements) {
      if ((packageOf.get(name) ?? pkg) !== pkg) shared.add(name);
      packageOf.set(name, pkg);
    }
  }
  const units = new Map<string, Map<string, Samples>>();
  for (const [side, { measurements }] of files.entries()) {
    for (const { pkg, name, unit, value } of measurements) {
      const label = shared.has(name) && pkg !== '' ? `${pkg}:${name}` : name;
      const rows = units.get(unit) ?? new Map<string, Samples>();
      const samples = rows.get(label) ?? [[], []];
      samples[side]!.push(value);
      units.set(unit, rows.set(label, samples));
    }
  }
  return units;
}

function summarise(values: number[]): Summary | undefined {
  if (values.length === 0) return undefined;
  return { median: median(values), interval: medianInterval(values), n: values.length };
}

function deltaOf(before: number, after: number): number {
  return before === after ? 0 : (after - before) / Math.abs(before);
}

function rowOf([name, [before, after]]: [string, Samples]): Row {
  const row = { name, old: summarise(before), new: summarise(after) };
  if (row.old === undefined || row.new === undefined) return row;
  const p = mannWhitney(before, after);
  const delta = deltaOf(row.old.median, row.new.median);
  const enoughSamples = canTellApart(before.length, after.length);
  return { ...row, change: { delta, p, significant: p < ALPHA, enoughSamples } };
}

function geomeanOf(rows: Row[], isPair: boolean): Table['geomean'] {
  const isPositive = (summary?: Summary): boolean => (summary?.median ?? 0) > 0;
  const usable = rows.filter((row) => isPositive(row.old) && (!isPair || isPositive(row.new)));
  if (usable.length < 2) return undefined;
  const old = geometricMean(usable.map((row) => row.old!.median));
  if (!isPair) return { old, n: usable.length };
  const after = geometricMean(usable.map((row) => row.new!.median));
  return { old, new: after, delta: deltaOf(old, after), n: usable.length };
}

/** One table for each unit in one or two files, time first. */
export function tabulate(files: readonly Results[]): Table[] {
  const place = ({ unit }: Table): number => (unit === 'sec/op' ? 0 : isTime(unit) ? 1 : 2);
  return [...group(files)]
    .map(([unit, samples]): Table => {
      const rows = [...samples].map(rowOf);
      const declared = files.findLast((file) => file.better.has(unit))?.better.get(unit);
      const better = declared ?? (isRate(unit) ? 'higher' : 'lower');
      return { unit, better, rows, geomean: geomeanOf(rows, files.length === 2) };
    })
    .sort((a, b) => place(a) - place(b));
}

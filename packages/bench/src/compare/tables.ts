import type { Better, Results } from '../format/parse.js';
import { countsErrors, isRate, isTime } from '../format/units.js';
import { ALPHA, canTellApart, mannWhitney } from '../stats/mann-whitney.js';
import { geometricMean, median, medianInterval } from '../stats/median.js';
import { rowNamer } from './rows.js';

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
  /** More of the samples have errors, which a median of 0 does not show. */
  moreErrors?: true;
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

/** Groups by unit, then by row. */
function group(
  files: readonly Results[],
  ignored: readonly string[],
): Map<string, Map<string, Samples>> {
  const nameOf = rowNamer(files, ignored);
  const units = new Map<string, Map<string, Samples>>();
  for (const [side, { measurements }] of files.entries()) {
    for (const measurement of measurements) {
      const { unit, value } = measurement;
      const label = nameOf(measurement);
      const rows = units.get(unit) ?? new Map<string, Samples>();
      const samples = rows.get(label) ?? [[], []];
      samples[side]!.push(value);
      units.set(unit, rows.set(label, samples));
    }
  }
  countMissingErrors(units);
  return units;
}

/** A benchmark may report errors only when it has some. Its old samples then had none. */
function countMissingErrors(units: Map<string, Map<string, Samples>>): void {
  const tables = [...units.values()];
  for (const [unit, rows] of units) {
    for (const [label, [before, after]] of countsErrors(unit) ? rows : []) {
      if (before.length > 0 || after.every((value) => value === 0)) continue;
      const count = Math.max(...tables.map((table) => table.get(label)?.[0].length ?? 0));
      for (let i = 0; i < count; i++) before.push(0);
    }
  }
}

function summarise(values: number[]): Summary | undefined {
  if (values.length === 0) return undefined;
  return { median: median(values), interval: medianInterval(values), n: values.length };
}

function deltaOf(before: number, after: number): number {
  return before === after ? 0 : (after - before) / Math.abs(before);
}

function rowOf(unit: string, [name, [before, after]]: [string, Samples]): Row {
  const row = { name, old: summarise(before), new: summarise(after) };
  if (row.old === undefined || row.new === undefined) return row;
  const p = mannWhitney(before, after);
  const delta = deltaOf(row.old.median, row.new.median);
  const enoughSamples = canTellApart(before.length, after.length);
  const change = { delta, p, significant: p < ALPHA, enoughSamples };
  const [had, has] = [before, after].map(
    (values) => values.filter((x) => x > 0).length / values.length,
  );
  const isSpreading =
    countsErrors(unit) && (had === 0 || (change.significant && delta === 0)) && has! > had!;
  return { ...row, change: isSpreading ? { ...change, moreErrors: true } : change };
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
export function tabulate(files: readonly Results[], ignored: readonly string[]): Table[] {
  const place = ({ unit }: Table): number => (unit === 'sec/op' ? 0 : isTime(unit) ? 1 : 2);
  return [...group(files, ignored)]
    .map(([unit, samples]): Table => {
      const rows = [...samples].map((each) => rowOf(unit, each));
      const declared = files.findLast((file) => file.better.has(unit))?.better.get(unit);
      const better = declared ?? (isRate(unit) && !countsErrors(unit) ? 'higher' : 'lower');
      return { unit, better, rows, geomean: geomeanOf(rows, files.length === 2) };
    })
    .sort((a, b) => place(a) - place(b));
}

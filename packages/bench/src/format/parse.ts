import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '@kit/core';
import { baseUnit } from './units.js';

export type Better = 'lower' | 'higher';

/** One value of one result line. */
export interface Measurement {
  /** The config lines in force. Measurements under the same lines share the object. */
  config: ReadonlyMap<string, string>;
  name: string;
  unit: string;
  value: number;
}

export interface Results {
  file: string;
  measurements: Measurement[];
  /** Each config key, with the values that it had where results stood. */
  config: Map<string, Set<string>>;
  /** What `Unit` lines say. */
  better: Map<string, Better>;
  /** The first line that reports a failure, as `file:line: text`. */
  failure?: string;
}

export const MACHINE_KEYS = ['goos', 'goarch', 'cpu', 'node'];
const MOST_KEYS = 100;

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NAME = /^Benchmark(?!\p{Ll})./u;
const CONFIG = /^(\p{Ll}[^\s\p{Lu}:]*):(?:\s+(.*))?$/u;
const FAILURE = /^(--- FAIL: |FAIL(\s|$)|panic: )/;

/** Reads `<iterations> <value> <unit>...`, or gives undefined if the fields are something else. */
function valuesOf([iterations = '', ...fields]: string[]): [string, number][] | undefined {
  if (!/^\d+$/.test(iterations) || fields.length === 0) return undefined;
  const values: [string, number][] = [];
  for (let i = 0; i < fields.length; i += 2) {
    const [value = '', unit] = fields.slice(i, i + 2);
    const isValue = NUMBER.test(value) && Number.isFinite(Number(value));
    if (!isValue || unit === undefined || NUMBER.test(unit)) return undefined;
    values.push([unit, Number(value)]);
  }
  return values;
}

/** Reads Go's benchmark format. Lines that are no part of it are passed over. */
export function parseResults(text: string, file: string): Results {
  const results: Results = { file, measurements: [], config: new Map(), better: new Map() };
  let config: Measurement['config'] = new Map();
  // What a Go benchmark prints lands between its name and its figures.
  let open: { name: string; line: number; hasFigures: boolean } | undefined;

  function add(name: string, values: [string, number][]): void {
    for (const [written, value] of values) {
      const { unit, convert } = baseUnit(written);
      results.measurements.push({ config, name, unit, value: convert(value) });
    }
    for (const key of MACHINE_KEYS) {
      const value = config.get(key);
      if (value) results.config.set(key, (results.config.get(key) ?? new Set<string>()).add(value));
    }
    open = undefined;
  }

  function close(): void {
    if (!open?.hasFigures) return;
    throw new UsageError(
      `${file}:${open.line}: cannot read the figures of ${open.name}. A result is a name, a count, ` +
        `then finite numbers with their units: BenchmarkParse 1000 1234.5 ns/op`,
    );
  }

  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = (raw.includes('\x1b') ? stripVTControlCharacters(raw) : raw).trim();
    const [first = '', ...rest] = line.split(/\s+/);
    if (NAME.test(first)) {
      close();
      const [name, values] = [first.slice('Benchmark'.length), valuesOf(rest)];
      if (values !== undefined) add(name, values);
      else open = { name, line: index + 1, hasFigures: /^\d/.test(rest[0] ?? '') };
      if (rest[1] === 'FAIL:') results.failure ??= `${file}:${index + 1}: ${rest.join(' ')}`;
    } else if (FAILURE.test(line)) {
      results.failure ??= `${file}:${index + 1}: ${line}`;
    } else if (first === 'Unit') {
      const better = /\sbetter=(lower|higher)(\s|$)/.exec(line)?.[1];
      if (better !== undefined) results.better.set(baseUnit(rest[0]!).unit, better as Better);
    } else if (open !== undefined && rest[1] === 'ns/op') {
      const values = valuesOf([first, ...rest]);
      if (values !== undefined) add(open.name, values);
    } else {
      const [, key, value = ''] = CONFIG.exec(line) ?? [];
      // What a benchmark logs is indented. Only the keys that Go writes are known wherever they stand.
      if (key === undefined || (/^\s/.test(raw) && ![...MACHINE_KEYS, 'pkg'].includes(key)))
        continue;
      const entries = new Map(config).set(key, value.replace(/\s+/g, ' '));
      if (value === '') entries.delete(key);
      if (entries.size > MOST_KEYS) {
        throw new UsageError(
          `${file}:${index + 1}: there are over ${MOST_KEYS} config keys. Remove the "key: value" lines that are none.`,
        );
      }
      if (entries.get(key) !== config.get(key)) config = entries;
    }
  }
  close();
  return results;
}

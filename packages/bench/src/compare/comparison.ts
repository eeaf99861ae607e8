import { UsageError } from '@kit/core';
import type { Results } from '../format/parse.js';
import { judge, type Gate } from './gate.js';
import { notesOn, otherConfigNote } from './notes.js';
import { tabulate, type Table } from './tables.js';

/** All that `compare` prints. It is also the shape of the JSON output. */
export interface Comparison {
  files: string[];
  tables: Table[];
  notes: string[];
  gate?: Gate;
}

function contents({ file, measurements }: Results): string {
  const names = [...new Set(measurements.map(({ name, unit }) => `${name} (${unit})`))];
  return `${file} has ${names.slice(0, 3).join(', ')}${names.length > 3 ? ' and more' : ''}`;
}

export function compare(
  files: readonly Results[],
  failAbove?: number,
  ignored: readonly string[] = [],
): Comparison {
  for (const { file, measurements, failure } of files) {
    if (measurements.length > 0) continue;
    throw new UsageError(
      failure === undefined
        ? `${file} holds no results. Make it with: kit-bench run --out <file>`
        : `${file} holds no results, because its run failed: ${failure}`,
    );
  }
  const tables = tabulate(files, ignored);
  const [, after] = files;
  if (after && !tables.some(({ rows }) => rows.some((row) => row.change))) {
    throw new UsageError(
      `the files have no benchmark in common. ${otherConfigNote(tables) ?? `${files.map(contents).join('; ')}.`}`,
    );
  }
  return {
    files: files.map(({ file }) => file),
    tables,
    notes: notesOn(files, tables),
    gate: after && failAbove !== undefined ? judge(tables, files, failAbove) : undefined,
  };
}

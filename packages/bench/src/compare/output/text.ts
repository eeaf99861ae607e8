import type { Comparison } from '../comparison.js';
import type { Table } from '../tables.js';
import { cellsOf } from './figures.js';

/** What stands before each column, and whether it is flush right. */
const COLUMNS = [
  ['', false],
  ['   ', true],
  [' ', false],
  ['   ', true],
  [' ', false],
  ['   ', true],
  [' ', false],
] as const;

function tableText(table: Table, [old = '', after]: string[]): string {
  const head = [table.unit, old, '', ...(after === undefined ? [] : [after, '', 'change', ''])];
  const rows = [head, ...cellsOf(table, after !== undefined)];
  const widths = head.map((_, i) => rows.reduce((most, row) => Math.max(most, row[i]!.length), 0));
  const aligned = (cell: string, i: number): string => {
    const [gap, isRight] = COLUMNS[i]!;
    return gap + (isRight ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!));
  };
  return rows.map((row) => row.map(aligned).join('').trimEnd()).join('\n');
}

export function asText({ files, tables, notes, gate }: Comparison): string {
  const parts = [
    ...tables.map((table) => tableText(table, files)),
    notes.join('\n'),
    gate?.message,
  ];
  return `${parts
    .filter(Boolean)
    .join('\n\n')
    .replace(/(?!\n)\p{Cc}/gu, '?')}\n`;
}

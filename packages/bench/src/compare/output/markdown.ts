import type { Comparison } from '../comparison.js';
import type { Table } from '../tables.js';
import { cellsOf } from './figures.js';

/** Names come from the code under review. They must not become markup, links or mentions. */
function plain(text: string): string {
  return text
    .replace(/[\\`*_[\]<>|&$#!]|~(?!$| \()/g, '\\$&')
    .replace(/@|:(?=\/\/)|(?<=www)\./g, '$&&#8203;')
    .replace(/\p{Cc}/gu, ' ');
}

function tableText(table: Table, files: string[]): string {
  const isPair = files.length === 2;
  const head = [table.unit, ...files, ...(isPair ? ['change'] : [])];
  const rows = cellsOf(table, isPair).map(([name = '', ...halves]) => [
    name,
    ...head.slice(1).map((_, i) => `${halves[2 * i]} ${halves[2 * i + 1]}`.trim()),
  ]);
  const line = (cells: string[]): string => `| ${cells.map(plain).join(' | ')} |`;
  const rule = head.map((_, i) => (i === 0 ? ':--' : '--:'));
  return [head, rule, ...rows].map(line).join('\n');
}

export function asMarkdown({ files, tables, notes, gate }: Comparison): string {
  const parts = [
    gate && `**${plain(gate.message)}**`,
    ...tables.map((table) => tableText(table, files)),
    notes.map((note) => `- ${plain(note)}`).join('\n'),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

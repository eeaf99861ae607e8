import type { Comparison } from '../comparison.js';
import type { Summary } from '../tables.js';

type Cell = string | number | boolean | undefined;

const HEAD =
  'unit,name,old,old_low,old_high,old_n,new,new_low,new_high,new_n,delta,p,significant'.split(',');

function field(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run text that starts like a formula.
  const text = cell.replace(/^[=+\-@]/, "'$&");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function side(summary?: Partial<Summary>): Cell[] {
  return [summary?.median, summary?.interval?.[0], summary?.interval?.[1], summary?.n];
}

export function asCsv({ tables }: Comparison): string {
  const rows = tables.flatMap(({ unit, rows, geomean }) => {
    const lines = rows.map(({ name, old, new: after, change }) => {
      return [
        unit,
        name,
        ...side(old),
        ...side(after),
        change?.delta,
        change?.p,
        change?.significant,
      ];
    });
    if (geomean === undefined) return lines;
    const means = [geomean.old, geomean.new].flatMap((median) => side({ median }));
    return [...lines, [unit, 'geomean', ...means, geomean.delta, undefined, undefined]];
  });
  return [HEAD, ...rows].map((row) => `${row.map(field).join(',')}\n`).join('');
}

import type { Results } from '../format/parse.js';
import { benchmarkOf } from './rows.js';
import type { Row, Table } from './tables.js';

const CONFIG_NAMES = { cpu: 'CPU', goos: 'system', goarch: 'architecture', node: 'Node version' };

/** The rows that `has` picks, by name. The unit is added where it is not every unit of the name. */
export function namesWhere(tables: readonly Table[], has: (row: Row) => boolean): string[] {
  const rows = tables.flatMap(({ unit, rows }) => rows.map((row) => ({ unit, row })));
  const partly = new Set(rows.filter(({ row }) => !has(row)).map(({ row }) => row.name));
  const names = rows
    .filter(({ row }) => has(row))
    .map(({ unit, row: { name } }) => (partly.has(name) ? `${name} (${unit})` : name));
  return [...new Set(names)];
}

function* configNotes(files: readonly Results[]): Generator<string> {
  for (const [key, what] of Object.entries(CONFIG_NAMES)) {
    const values = files.map(({ config }) => [...(config.get(key) ?? [])]);
    if (new Set(values.flat()).size < 2) continue;
    const each = files.map(({ file }, i) => `${values[i]!.join(' and ') || 'unknown'} in ${file}`);
    yield `The ${what} differs, so a change may not be the code's: ${each.join('; ')}.`;
  }
}

/** Names a benchmark that both files have, but under different config lines. */
export function otherConfigNote(tables: readonly Table[]): string | undefined {
  for (const { rows } of tables) {
    const added = new Map(
      rows.filter((row) => !row.old).map(({ name }) => [benchmarkOf(name), name]),
    );
    const gone = rows.find((row) => !row.new && added.has(benchmarkOf(row.name)))?.name;
    if (gone === undefined) continue;
    return (
      `${gone} and ${added.get(benchmarkOf(gone))} have different config lines. ` +
      'To compare them, name the keys in --ignore.'
    );
  }
  return undefined;
}

/** What a reader must know before trusting the tables. */
export function notesOn(files: readonly Results[], tables: readonly Table[]): string[] {
  const notes = [...configNotes(files)];
  for (const { failure } of files) if (failure) notes.push(`A run failed: ${failure}`);
  for (const [index, side] of files.length === 2 ? (['old', 'new'] as const).entries() : []) {
    const missing = namesWhere(tables, (row) => row[side] === undefined);
    if (missing.length > 0)
      notes.push(`Missing from ${files[index]!.file}: ${missing.join(', ')}.`);
  }
  const rows = tables.flatMap((table) => table.rows);
  if (rows.some((row) => [row.old, row.new].some((side) => side && !side.interval))) {
    notes.push('± ∞: a 95% interval needs at least 6 samples.');
  }
  if (rows.some((row) => row.change?.enoughSamples === false)) {
    notes.push('Too few samples to detect a change: that needs at least 4 in each file.');
  }
  return notes;
}

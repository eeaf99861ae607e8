import { parseArgs } from 'node:util';
import { UsageError } from '@kit/core';
import { readResults } from '../format/read.js';
import { compare, type Comparison } from './comparison.js';
import { parseLimit } from './gate.js';
import { asCsv } from './output/csv.js';
import { asMarkdown } from './output/markdown.js';
import { asText } from './output/text.js';

const FORMATS = new Map<string, (comparison: Comparison) => string>([
  ['text', asText],
  ['markdown', asMarkdown],
  ['csv', asCsv],
  ['json', (comparison) => `${JSON.stringify(comparison, null, 2)}\n`],
]);
const EXIT_CODES = { passed: 0, failed: 1, undecided: 2 };

export function compareCommand(args: string[]): number {
  const { values, positionals: files } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      'fail-above': { type: 'string' },
      format: { type: 'string', default: 'text' },
      ignore: { type: 'string', multiple: true, default: [] },
    },
  });
  const render = FORMATS.get(values.format);
  if (render === undefined) {
    const known = [...FORMATS.keys()].join(', ');
    throw new UsageError(`there is no format "${values.format}". Use one of: ${known}.`);
  }
  const limit = values['fail-above'] === undefined ? undefined : parseLimit(values['fail-above']);
  if (files.length !== 2 && (files.length !== 1 || limit !== undefined)) {
    throw new UsageError('give two files: kit-bench compare old.txt new.txt');
  }
  const ignored = values.ignore.flatMap((keys) => keys.split(/[,\s]+/));
  const comparison = compare(files.map(readResults), limit, ignored);
  const { notes, gate } = comparison;
  process.stdout.write(render(comparison));
  // CSV has no place for these. The other formats may go to a file, and a log must show a failure.
  const isCsv = values.format === 'csv';
  if (isCsv) for (const note of notes) process.stderr.write(`${note}\n`);
  if (gate && (isCsv || (gate.verdict !== 'passed' && values.format !== 'text'))) {
    process.stderr.write(`${gate.message}\n`);
  }
  return EXIT_CODES[gate?.verdict ?? 'passed'];
}

import { availableParallelism, cpus } from 'node:os';
import type { Row, Suite } from './suite.js';

/** A suite's section of docs/performance.md. */
export function section(name: string, suite: Suite, rows: readonly Row[]): string {
  const cells = rows.map((row) => [row.what, row.kit, row.peer, Number(row.ratio.toPrecision(3))]);
  return [
    `## ${suite.title}`,
    '',
    suite.method.trim(),
    '',
    '| Measure | Kit | Compared with | Ratio |',
    '| --- | --- | --- | --- |',
    ...cells.map((row) => `| ${row.join(' | ')} |`),
    '',
    `\`make benchmarks SUITES=${name}\` on ${availableParallelism()} cores of ` +
      `${cpus()[0]?.model}, Node ${process.versions.node}.`,
    '',
  ].join('\n');
}

/** Replaces the section that has the same heading, or adds it at the end. */
export function withSection(page: string, text: string): string {
  const heading = text.slice(0, text.indexOf('\n') + 1);
  const parts = page.split(/^(?=## )/m);
  const index = parts.findIndex((part) => part.startsWith(heading));
  parts[index === -1 ? parts.length : index] = text;
  return parts.map((part) => part.trimEnd()).join('\n\n') + '\n';
}

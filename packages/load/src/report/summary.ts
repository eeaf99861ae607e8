import type { LoadReport } from './types.js';
import { errorsText, figureRows, metricTables, ms, requestsText, verdictText } from './words.js';

function aligned(rows: string[][]): string[] {
  const widths = rows[0]!.map((_, i) => Math.max(...rows.map((row) => row[i]!.length)));
  return rows.map((row) =>
    row
      .map((cell, i) => (i === 0 ? cell.padEnd(widths[i]!) : cell.padStart(widths[i]!)))
      .join('  '),
  );
}

export function summaryText(report: LoadReport): string {
  const { due, maxLag } = report.generator;
  const lines = [
    requestsText(report),
    errorsText(report),
    due > 0 && `The generator was at most ${ms(maxLag)} late`,
    ...[figureRows(report), ...metricTables(report)].flatMap(aligned),
    ...report.thresholds.map((each) => `${each.passed ? '✓' : '✗'} ${verdictText(each)}`),
    ...report.problems.map((problem) => `✗ ${problem}`),
  ];
  return [`${report.name}: ${report.description}`, ...lines.filter(Boolean)].join('\n  ');
}

export function failureText(report: LoadReport): string {
  const missed = report.thresholds.filter(({ passed }) => !passed).map(verdictText);
  const errors = errorsText(report);
  return [
    `The load test failed: ${report.description}`,
    ...report.problems,
    ...missed,
    `${requestsText(report)}${errors && ` (${errors})`}`,
  ].join('\n  ');
}

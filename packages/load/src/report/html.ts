import { distributionChart, timeChart } from './charts.js';
import type { LoadReport } from './types.js';
import {
  errorsText,
  figureRows,
  metricTables,
  requestsText,
  stepErrorRows,
  verdictCells,
} from './words.js';

export const HTML_MARK = '<meta name="generator" content="kit-load">';

const STYLE = `
:root { color-scheme: light dark; --faint: #8884; --blue: #2f7bd9; --red: #d9433b; --green: #23965a }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 900px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; margin-bottom: 0 }
h2 { font-size: 1.05rem; margin: 2rem 0 .4rem }
.table { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .6rem; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--faint) }
tr > :first-child { text-align: left; padding-left: 0 }
.passed { color: var(--green) }
.failed, .errors, .p99 { color: var(--red) }
.ok, .p50, .users { color: var(--blue) }
.planned { color: #888; stroke-dasharray: 6 4 }
.legend { margin: 0 }
.legend span { margin-right: 1.2rem }
.legend span::before { content: '━ ' }
svg { width: 100% }
text { font-size: 12px; fill: currentColor }
rect { fill: var(--blue) }
.grid { stroke: var(--faint) }
.mark { stroke: currentColor; stroke-dasharray: 3 3 }
.line { fill: none; stroke: currentColor; stroke-width: 2 }
`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function table([head, ...rows]: string[][], classOf: (row: number) => string = () => ''): string {
  const cells = (tag: string, row: string[]): string =>
    row.map((cell) => `<${tag}>${escape(cell)}</${tag}>`).join('');
  const body = rows.map((row, i) => `<tr class="${classOf(i)}">${cells('td', row)}</tr>`);
  return `<div class="table"><table><tr>${cells('th', head!)}</tr>${body.join('')}</table></div>`;
}

/** One page that loads nothing and runs no script. */
export function htmlPage(report: LoadReport): string {
  const { name, thresholds, timeline } = report;
  const word = ({ passed }: { passed: boolean }): string => (passed ? 'passed' : 'failed');
  const verdicts = thresholds.map((each) => [...verdictCells(each), word(each)]);
  const errors = errorsText(report);
  const stepErrors = stepErrorRows(report);
  const hasUsers = timeline.some(({ users }) => users !== undefined);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
${HTML_MARK}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escape(name)}</title>
<style>${STYLE}</style>
<h1>${escape(name)}: <span class="${word(report)}">${word(report)}</span></h1>
<p>${escape(report.description)}<br>${escape(requestsText(report) + (errors && ` (${errors})`))}</p>
${report.problems.map((problem) => `<p class="failed">${escape(problem)}</p>`).join('')}
${table(figureRows(report))}
${stepErrors.length > 0 ? `<h2>Errors by step</h2>${table([['step', 'count', 'error'], ...stepErrors])}` : ''}
${metricTables(report)
  .map((rows) => `<h2>The scenario's ${rows[0]![0]}s</h2>${table(rows)}`)
  .join('')}
<h2>Thresholds</h2>
${table([['threshold', 'actual', 'allowed', 'result'], ...verdicts], (i) => (thresholds[i]!.passed ? '' : 'failed'))}
<h2>Latency distribution (requests, on a log scale of time)</h2>
${distributionChart(report)}
${hasUsers ? `<h2>Users at once</h2>${timeChart('Users over time', timeline, ['users'])}` : ''}
<h2>Requests a second</h2>
${timeChart('Requests a second', timeline, ['errors', 'ok', 'planned'])}
<h2>Latency over time (ms)</h2>
${timeChart('Latency over time', timeline, ['p50', 'p99'])}
</html>
`;
}

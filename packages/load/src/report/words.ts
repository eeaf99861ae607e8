import type { Figures } from '../record/measured.js';
import type { LoadReport, Verdict } from './types.js';

const FOUR_DIGITS = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });

export const count = (value: number): string => value.toLocaleString('en');
export const figure = (value: number): string => FOUR_DIGITS.format(value);
export const ms = (value: number): string => `${figure(value)} ms`;
export const seconds = (value: number): string => `${figure(value / 1000)} s`;

export function requestsText({ requests }: Figures): string {
  const { planned, ok, failed, timedOut, dropped } = requests;
  return (
    `${count(planned)} planned: ${count(ok)} ok, ${count(failed)} failed, ` +
    `${count(timedOut)} timed out, ${count(dropped)} dropped`
  );
}

export function errorsText({ errors }: Pick<LoadReport, 'errors'>): string {
  return Object.entries(errors)
    .map(([reason, times]) => `${count(times)} × ${reason}`)
    .join(', ');
}

/** The name, the actual figure and what is allowed. */
export function verdictCells(verdict: Verdict): string[] {
  const { figure: name, of, metric, except, actual, allowed } = verdict;
  const isShare = name === 'errorRate' || name === 'checks' || metric === 'rate';
  const plainUnit = metric === 'trend' ? '' : name === 'throughput' ? '/s' : ' ms';
  const [scale, unit] = isShare ? [100, '%'] : [1, plainUnit];
  // Two figures that differ must not print alike.
  const isClose = actual !== allowed && figure(actual * scale) === figure(allowed * scale);
  const show = (value: number): string =>
    `${isClose ? Number((value * scale).toPrecision(12)) : figure(value * scale)}${unit}`;
  const bound = ['throughput', 'checks', 'min'].includes(name) ? 'at least' : 'at most';
  const subject = of === undefined ? name : `${metric === 'rate' ? 'rate' : name} of "${of}"`;
  const outside = except ? ` outside ${except.map((step) => `"${step}"`).join(', ')}` : '';
  return [subject + outside, show(actual), `${bound} ${show(allowed)}`];
}

export function verdictText(verdict: Verdict): string {
  const [name, actual, allowed] = verdictCells(verdict);
  return `${name} is ${actual}; allowed: ${allowed}`;
}

/** A heading, then a row for each step and one for the whole run. */
export function figureRows(report: LoadReport): string[][] {
  const percentiles = ['p50', 'p90', 'p95', 'p99', 'max'] as const;
  const all: [string, Figures][] = [...Object.entries(report.steps), ['all', report]];
  return [
    ['step', 'requests', 'errors', 'ok/s', ...percentiles],
    ...all.map(([name, { requests, throughput, latency }]) => [
      name,
      count(requests.planned),
      count(requests.planned - requests.ok),
      figure(throughput),
      ...percentiles.map((each) => ms(latency[each])),
    ]),
  ];
}

/** A heading and a row for each of the scenario's rates, then the same for its trends. */
export function metricTables({ rates, trends }: LoadReport): string[][][] {
  const figures = ['min', 'mean', 'p50', 'p90', 'p95', 'p99', 'max'] as const;
  const ofRates = Object.entries(rates).map(([name, each]) => [
    name,
    count(each.count),
    `${figure(each.rate * 100)}%`,
  ]);
  const ofTrends = Object.entries(trends).map(([name, each]) => [
    name,
    count(each.count),
    ...figures.map((key) => figure(each[key])),
  ]);
  return [
    [['rate', 'count', 'true'], ...ofRates],
    [['trend', 'count', ...figures], ...ofTrends],
  ].filter((rows) => rows.length > 1);
}

/** A row for each reason for which a step failed: the step, how often, and the reason. */
export function stepErrorRows({ steps }: LoadReport): string[][] {
  return Object.entries(steps).flatMap(([step, { errors }]) =>
    Object.entries(errors).map(([reason, times]) => [step, count(times), reason]),
  );
}

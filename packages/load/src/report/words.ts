import type { Figures, LoadReport, Verdict } from './types.js';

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
export function verdictCells({ figure: name, of, actual, allowed }: Verdict): string[] {
  const isShare = name === 'errorRate' || name === 'checks';
  const [scale, unit] = isShare ? [100, '%'] : [1, name === 'throughput' ? '/s' : ' ms'];
  // Two figures that differ must not print alike.
  const isClose = actual !== allowed && figure(actual * scale) === figure(allowed * scale);
  const show = (value: number): string =>
    `${isClose ? Number((value * scale).toPrecision(12)) : figure(value * scale)}${unit}`;
  const bound = name === 'throughput' || name === 'checks' ? 'at least' : 'at most';
  return [
    of === undefined ? name : `${name} of "${of}"`,
    show(actual),
    `${bound} ${show(allowed)}`,
  ];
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

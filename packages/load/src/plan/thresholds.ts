import { nearest } from '@kit/core';
import type { Thresholds } from './options.js';
import { durationOf, isPlainObject, numberIn, wrong } from './values.js';

const LATENCIES = ['p50', 'p90', 'p95', 'p99', 'max'] as const;
const OF_A_STEP = [...LATENCIES, 'errorRate', 'throughput'] as const;
const GROUPS = ['steps', 'rates', 'trends'];

export interface Limit {
  figure: (typeof OF_A_STEP)[number] | 'checks';
  allowed: number;
  step?: string;
  /** Steps whose requests do not count. */
  except?: string[];
}

const OF_A_METRIC = { rate: ['min', 'max'], trend: ['min', 'mean', ...LATENCIES] } as const;

export interface MetricLimit {
  metric: keyof typeof OF_A_METRIC;
  of: string;
  figure: (typeof OF_A_METRIC.trend)[number];
  allowed: number;
}

function allowedOf(figure: string, option: string, value: unknown, timeout: number): number {
  if (figure === 'throughput') return numberIn(option, value, 0, Infinity);
  if (figure === 'errorRate' || figure === 'checks') {
    // An error rate of 1 could never be exceeded, and more likely means 1%.
    if (figure === 'errorRate' && value === 1) throw wrong(option, 'below 1 (1% is 0.01)', value);
    return numberIn(option, value, 0, 1);
  }
  const ms = durationOf(option, value as number);
  if (ms < timeout) return ms;
  throw new RangeError(
    `load() gives up on a request after ${timeout} ms, so it could not see "${option}" exceed ` +
      `${ms} ms. Raise "timeout".`,
  );
}

function entriesOf(option: string, value: unknown, known?: string[]): [string, unknown][] {
  if (!isPlainObject(value)) throw wrong(option, 'an object', value);
  const unknown = known && Object.keys(value).find((key) => !known.includes(key));
  if (unknown === undefined) return Object.entries(value);
  throw new TypeError(
    `load() has no threshold "${unknown}" in ${option}; it has ${known!.join(', ')}. ` +
      `Did you mean "${nearest(unknown, known!)}"?`,
  );
}

/** The thresholds as one list. Unless told otherwise, no request may fail. */
export function limitsOf(thresholds: Thresholds, timeout: number): Limit[] {
  function listed(option: string, value: unknown, more: string[], step?: string): Limit[] {
    return entriesOf(option, value, [...OF_A_STEP, ...more])
      .filter(([figure]) => !GROUPS.includes(figure))
      .map(([figure, each]) => ({
        figure: figure as Limit['figure'],
        allowed: allowedOf(figure, `${option}.${figure}`, each, timeout),
        step,
      }));
  }
  const limits = listed('thresholds', thresholds, ['checks', ...GROUPS]);
  const ofSteps = entriesOf('thresholds.steps', thresholds.steps ?? {}).flatMap(([step, own]) =>
    listed(`thresholds.steps.${step}`, own, [], step),
  );
  if (thresholds.errorRate === undefined) {
    const except = ofSteps.filter(({ figure }) => figure === 'errorRate').map(({ step }) => step!);
    limits.push({ figure: 'errorRate', allowed: 0, ...(except.length > 0 && { except }) });
  }
  return [...limits, ...ofSteps];
}

/** The thresholds on a scenario's own rates and trends. */
export function metricLimitsOf(thresholds: Thresholds): MetricLimit[] {
  return (['rate', 'trend'] as const).flatMap((metric) =>
    entriesOf(`thresholds.${metric}s`, thresholds[`${metric}s`] ?? {}).flatMap(([of, own]) => {
      const [option, known] = [`thresholds.${metric}s.${of}`, [...OF_A_METRIC[metric]]];
      const entries = entriesOf(option, own, known);
      if (entries.length === 0) throw wrong(option, `one or more of ${known.join(', ')}`, own);
      return entries.map(([figure, value]) => ({
        metric,
        of,
        figure: figure as MetricLimit['figure'],
        allowed: numberIn(`${option}.${figure}`, value, 0, metric === 'rate' ? 1 : Infinity),
      }));
    }),
  );
}

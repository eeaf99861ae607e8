import type { MetricLimit } from '../plan/thresholds.js';
import type { Measured } from '../record/measured.js';
import type { Verdict } from './types.js';

/** The verdict on a scenario's own rate or trend, or the problem that there is none. */
export function judgeMetric(measured: Measured, limit: MetricLimit): Verdict | string {
  const { metric, of, figure, allowed } = limit;
  const all = metric === 'rate' ? measured.rates : measured.trends;
  if (!Object.hasOwn(all, of)) {
    const known =
      Object.keys(all)
        .map((name) => `"${name}"`)
        .join(', ') || 'none';
    return `"${of}" has a threshold, but user.${metric}() never recorded it. Those it did: ${known}.`;
  }
  const actual = metric === 'rate' ? measured.rates[of]!.rate : measured.trends[of]![figure];
  const passed = figure === 'min' ? actual >= allowed : actual <= allowed;
  return { metric, figure, of, actual, allowed, passed };
}

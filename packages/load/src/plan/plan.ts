import { checkOptions, checkTarget } from '@kit/core';
import type { LoadOptions } from './options.js';
import { requestOf, type PlannedRequest } from './request.js';
import { shapeOf, type Shape } from './shape.js';
import { limitsOf, metricLimitsOf, type Limit, type MetricLimit } from './thresholds.js';
import { durationOf, wrong } from './values.js';

/** The options, checked, as data that can be handed to another thread. */
export interface Plan {
  request: PlannedRequest;
  shape: Shape;
  timeout: number;
  limits: Limit[];
  metricLimits: MetricLimit[];
  allowHost?: string;
}

const OPTIONS: (keyof LoadOptions)[] = [
  'url',
  'method',
  'headers',
  'body',
  'status',
  'rate',
  'connections',
  'users',
  'duration',
  'stages',
  'scenario',
  'warmUp',
  'timeout',
  'thresholds',
  'allowHost',
  'name',
  'out',
];

export function planOf(options: LoadOptions): Plan {
  checkOptions('load', options, OPTIONS);
  const { method = 'GET', scenario, allowHost, name, thresholds = {} } = options;
  const request = requestOf(checkTarget('load', options.url, allowHost), method, options);
  const shape = shapeOf(options);
  const timeout = durationOf('timeout', options.timeout ?? '10s');
  if (timeout === 0) throw wrong('timeout', 'more than 0', options.timeout);
  if (name !== undefined && (typeof name !== 'string' || name.trim() === '')) {
    throw wrong('name', 'some text', name);
  }
  if (scenario !== undefined) {
    if (typeof scenario !== 'function') throw wrong('scenario', 'a function', scenario);
    const stray = (['method', 'body', 'status'] as const).find((key) => options[key] !== undefined);
    if (stray)
      throw new TypeError(`load() takes no "${stray}" with a scenario. Give it to a step.`);
    if (new URL(request.url).search !== '') {
      throw new TypeError('load() takes no query in "url" with a scenario. Give it to a step.');
    }
  }
  if (shape.kind === 'connections' && request.method === 'HEAD') {
    throw new TypeError(
      'autocannon cannot read the answer to HEAD. Use "users", not "connections".',
    );
  }
  const limits = limitsOf(thresholds, timeout);
  return { request, shape, timeout, limits, metricLimits: metricLimitsOf(thresholds), allowHost };
}

import type { Duration } from '@kit/core';
import type { RequestOptions } from './request.js';
import type { Scenario } from './scenario.js';

/** Latencies are upper limits, in milliseconds or with a unit. */
interface Limits {
  p50?: Duration;
  p90?: Duration;
  p95?: Duration;
  p99?: Duration;
  max?: Duration;
  /** The largest share of requests that may fail or time out. Default: 0, outside steps that have their own. */
  errorRate?: number;
  /** The fewest ok responses a second. */
  throughput?: number;
}

export interface Thresholds extends Limits {
  /** The smallest share of each named check that must pass. Default: 1. */
  checks?: number;
  /** Limits for a scenario's steps, by name. */
  steps?: Record<string, Limits>;
  /** By the name given to `user.rate()`: the least and the largest share that may be true. */
  rates?: Record<string, { min?: number; max?: number }>;
  /** By the name given to `user.trend()`. `min` is a lower limit, and the others are upper ones. */
  trends?: Record<
    string,
    Partial<Record<'min' | 'mean' | 'p50' | 'p90' | 'p95' | 'p99' | 'max', number>>
  >;
}

/** A straight ramp, from the level before it to its own. */
type Stage =
  | { duration: Duration; rate: number; users?: never }
  | { duration: Duration; users: number; rate?: never };

export interface LoadOptions extends RequestOptions {
  /** Where the requests go. A scenario's paths are added to it. */
  url: string;
  /** Default: `'GET'`. */
  method?: string;
  /** Requests, or passes through the scenario, that start each second, whatever the server does. */
  rate?: number;
  /** Connections that each send as fast as the server answers. */
  connections?: number;
  /** Users who each repeat the scenario, or the request. */
  users?: number;
  duration?: Duration;
  /** Instead of `duration`. The first ramp starts from `rate` or `users`, or from 0. */
  stages?: readonly Stage[];
  scenario?: Scenario;
  /** Load before the run, left out of the figures. Default: none. */
  warmUp?: Duration;
  /** How long a request may take. Default: `'10s'`. */
  timeout?: Duration;
  thresholds?: Thresholds;
  /** The one host beside loopback that requests may go to. */
  allowHost?: string;
  /** What reports call the run. Default: the test's name. */
  name?: string;
  /** Files to write, pass or fail. Each run adds one sample to `bench`, for `kit-bench compare`. */
  out?: { json?: string; html?: string; bench?: string };
}

import type { IncomingHttpHeaders } from 'node:http';
import type { Duration } from '@kit/core';
import type { RequestOptions } from './request.js';

export interface StepOptions extends RequestOptions {
  /** What the figures call this step. Default: the method and the path. */
  name?: string;
}

export interface StepResponse<Body> {
  status: number;
  headers: IncomingHttpHeaders;
  /** Decompressed. Parsed, if the response is JSON. Otherwise its text. */
  body: Body;
}

/** Sends a request. If that is not ok, it rejects, which ends the pass and is counted. */
export type Step = <Body = unknown>(
  path: string,
  options?: StepOptions,
) => Promise<StepResponse<Body>>;

/** Keeps the cookies that the server sets, from one pass to the next. */
export interface VirtualUser {
  /** Counts from 0. With a rate, each pass has a new user. */
  id: number;
  /** Counts the passes of all users from 0, so it can make data unique. */
  pass: number;
  get: Step;
  post: Step;
  put: Step;
  patch: Step;
  delete: Step;
  /** Counts `holds` under a name, and gives it back. The pass goes on either way. */
  check: (name: string, holds: boolean) => boolean;
  /** Counts how often something is true, such as a hit in a cache. Only `thresholds.rates` judges it. */
  rate: (name: string, holds: boolean) => void;
  /** Records a number from 0 up, such as the time that a job took. Only `thresholds.trends` judges it. */
  trend: (name: string, value: number) => void;
  /** Waits, as a person would between steps. */
  think: (duration: Duration) => Promise<void>;
}

export type Scenario = (user: VirtualUser) => PromiseLike<unknown>;

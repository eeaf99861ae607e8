import { inspect } from 'node:util';
import { checkOptions, checkTarget } from '@kit/core';
import type { Plan } from '../plan/plan.js';
import { headersOf, requestOf, type PlannedRequest } from '../plan/request.js';
import type { StepOptions } from '../plan/scenario.js';

/** A step's request was not ok. The books have it already. */
export class StepFailed extends Error {
  override name = 'StepFailed';
}

export function planStep(
  { request: base, allowHost }: Plan,
  method: string,
  path: string,
  options: StepOptions,
): { name: string; request: PlannedRequest } {
  const caller = `user.${method.toLowerCase()}`;
  checkOptions(caller, options, ['name', 'headers', 'body', 'status']);
  if (typeof path !== 'string' || !/^(\/|https?:)/.test(path)) {
    throw new TypeError(`${caller}() needs a path that starts with "/", but got ${inspect(path)}.`);
  }
  const whole = path.startsWith('/') ? base.url.replace(/\/?(#.*)?$/, '') + path : path;
  const url = checkTarget('load', whole, allowHost);
  // The run's headers may hold a login, which is for its own server alone.
  const shared = url.origin === new URL(base.url).origin ? base.headers : {};
  const headers = { ...shared, ...headersOf(options.headers) };
  return {
    name: options.name ?? `${method} ${url.pathname}`,
    request: requestOf(url, method, { ...options, headers }),
  };
}

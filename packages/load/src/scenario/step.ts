import { inspect } from 'node:util';
import { checkOptions, checkTarget } from '@kit/core';
import type { Exchange } from '../drive/client.js';
import type { Plan } from '../plan/plan.js';
import { headersOf, requestOf, type PlannedRequest } from '../plan/request.js';
import type { Outcome } from '../record/tally.js';
import type { StepOptions } from './types.js';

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

/** The body of a response. One that says it is JSON and is not makes the request a failure. */
export function readBody({ outcome, headers, chunks }: Exchange): [Outcome, unknown] {
  const text = new TextDecoder().decode(Buffer.concat(chunks));
  const isJson = /^application\/([\w.-]+\+)?json\b/i.test(headers['content-type'] ?? '');
  if (outcome.kind !== 'ok' || !isJson || text === '') return [outcome, text];
  try {
    return [outcome, JSON.parse(text)];
  } catch {
    return [{ ...outcome, kind: 'failed', reason: 'a body that is not valid JSON' }, text];
  }
}

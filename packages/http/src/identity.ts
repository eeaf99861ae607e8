import { validateHeaderName, validateHeaderValue } from 'node:http';
import { checkOptions } from '@kit/core';
import type { RequestHook } from './hooks.js';
import { Jar } from './jar.js';
import type { ApiResponse } from './request-types.js';

type ResponseCheck = (response: ApiResponse) => unknown;

export interface ClientOptions {
  /** Sent with every request. `null` removes an inherited header. */
  headers?: Record<string, string | null>;
  /** A token for `Authorization: Bearer`. */
  bearer?: string;
  /** A login for `Authorization: Basic`. */
  basic?: { username: string; password: string };
  /** What the cookie jar holds at the start. */
  cookies?: Record<string, string>;
  /** Sends `Secure` cookies over http too, as if behind a TLS proxy. Default: false. */
  secureCookies?: boolean;
  /** Run on every response, after the request's own. One fails by throwing or by giving false. */
  checks?: ResponseCheck[];
  /**
   * Runs just before each request is sent, after the hooks that it inherits. It may be async.
   *
   * @example
   * onRequest: ({ headers, body }) => { headers['x-signature'] = sign(JSON.stringify(body)); }
   */
  onRequest?: RequestHook;
}

/** What a client adds to each of its requests. */
export interface Identity {
  headers: Record<string, string>;
  jar: Jar;
  checks: ResponseCheck[];
  hooks: RequestHook[];
}

export function anonymous(): Identity {
  return {
    headers: {},
    jar: new Jar({ keeps: false, secureOverHttp: false }),
    checks: [],
    hooks: [],
  };
}

// A token that is undefined by mistake would be refused by the service, and a test of a 401 would pass.
function text(value: unknown, what: string, mayBeEmpty = true): string {
  if (typeof value === 'string' && (mayBeEmpty || value !== '')) return value;
  const found = value === '' ? 'empty' : value === null ? 'null' : typeof value;
  throw new TypeError(`with() needs a string for ${what}, but it is ${found}.`);
}

function login(options: ClientOptions): string | undefined {
  if ('bearer' in options && 'basic' in options) {
    throw new TypeError('with() takes bearer or basic, not both: each sets Authorization.');
  }
  if ('bearer' in options) return `Bearer ${text(options.bearer, 'bearer', false)}`;
  if (!('basic' in options)) return undefined;
  const username = text(options.basic?.username, 'basic.username');
  const password = text(options.basic?.password, 'basic.password');
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

export function derive(parent: Identity, options: ClientOptions): Identity {
  const known = ['headers', 'bearer', 'basic', 'cookies', 'secureCookies', 'checks', 'onRequest'];
  checkOptions('with', options, known);
  const { checks = [], secureCookies = parent.jar.policy.secureOverHttp } = options;
  if (!Array.isArray(checks) || checks.some((check) => typeof check !== 'function')) {
    throw new TypeError('with() needs an array of functions for checks.');
  }
  const hooks = 'onRequest' in options ? [options.onRequest!] : [];
  if (hooks.some((hook) => typeof hook !== 'function')) {
    throw new TypeError('with() needs a function for onRequest.');
  }

  // A Cookie header is a user's session just as the jar is, so it is not inherited either.
  const { cookie: _, ...headers } = parent.headers;
  const authorization = login(options);
  const added = { ...options.headers, ...(authorization && { authorization }) };
  for (const [name, value] of Object.entries(added)) {
    validateHeaderName(name);
    if (value === null) delete headers[name.toLowerCase()];
    else validateHeaderValue(name, (headers[name.toLowerCase()] = text(value, `header ${name}`)));
  }

  const seeds = Object.entries(options.cookies ?? {}).map(([name, value]) => {
    if (!/^[^\s;=]+$/.test(name) || /[;\p{Cc}]/u.test(text(value, `cookie ${name}`))) {
      throw new TypeError(`with() cannot send the cookie "${name}" as it is. Percent-encode it.`);
    }
    return `${name}=${value}`;
  });
  const jar = new Jar({ keeps: true, secureOverHttp: secureCookies }, seeds);
  return {
    headers,
    jar,
    checks: [...parent.checks, ...checks],
    hooks: [...parent.hooks, ...hooks],
  };
}

import { inspect } from 'node:util';
import { callSite } from '@kit/core';
import { derive, type ClientOptions, type Identity } from './identity.js';
import type { Ledger } from './ledger.js';
import type { ApiRequest } from './request-types.js';
import { CheckedRequest } from './request.js';
import type { Target } from './target.js';

const METHODS = ['get', 'head', 'post', 'put', 'patch', 'delete', 'options'] as const;
type Methods = Record<(typeof METHODS)[number], (path: string) => ApiRequest>;

/** A client for one service. Each method starts a supertest request. */
export interface Api extends Methods {
  /** The service's address, without a last slash. */
  readonly url: string;
  /**
   * A client for one user. It inherits headers, login, hooks and checks, and has a new, empty cookie jar.
   *
   * @example
   * const alice = api.with({ bearer: token });
   */
  with(options?: ClientOptions): Api;
}

export function client(target: Target, ledger: Ledger, identity: Identity): Api {
  const methods = METHODS.map((method) => {
    function request(path: string): ApiRequest {
      if (typeof path !== 'string' || !path.startsWith('/')) {
        throw new TypeError(`${method}() takes a path that starts with "/", not ${inspect(path)}.`);
      }
      if (ledger.closed) {
        throw new Error(
          `${method}() was called after the test that owns this client had ended. ` +
            `Call serve(t, app) in each test, and await every request.`,
        );
      }
      const site = callSite(request);
      return new CheckedRequest(method, path, { target, ledger, identity, site });
    }
    return [method, request];
  });
  return {
    ...(Object.fromEntries(methods) as Methods),
    url: target.url,
    with: (options = {}) => client(target, ledger, derive(identity, options)),
  };
}

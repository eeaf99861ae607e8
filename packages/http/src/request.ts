/* eslint-disable @typescript-eslint/unbound-method -- callSite takes a method only to find its frame */
import { ClientRequest, type Agent } from 'node:http';
import { callSite, maskSecrets, pointAt, type CallSite } from '@kit/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import supertest, { type CallbackHandler, type Response, type Test } from 'supertest';
import { customCheck, type Check } from './checks/check.js';
import { jsonCheck } from './checks/json.js';
import { schemaCheck } from './checks/schema.js';
import { Exchange } from './exchange.js';
import { failure } from './failure.js';
import type { Identity } from './identity.js';
import type { Entry, Ledger } from './ledger.js';
import type { ApiRequest } from './request-types.js';
import type { Target } from './target.js';

/** What supertest's class has, but its type declarations leave out. */
interface Internals {
  _asserts: Check[];
  timedout?: boolean;
  /** Opens the socket request, or gives the one that is open. Runs again for a redirect or retry. */
  request(): unknown;
}
const Base = supertest.Test as unknown as new (...args: string[]) => Test & Internals;

interface Origin {
  target: Target;
  ledger: Ledger;
  identity: Identity;
  site: CallSite;
}

/** supertest formats a stack for each check, which is slow, and which a failure here does not use. */
function withoutStacks(action: () => unknown): void {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    action();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** supertest's request, with checks that may be asynchronous and an outcome that cannot be lost. */
export class CheckedRequest extends Base implements ApiRequest {
  readonly #origin: Origin;
  readonly #entry: Entry & { sent: boolean };
  readonly #checks: { check: Check; site: CallSite }[] = [];
  readonly #exchanges: Exchange[] = [];
  #typedBody?: { value: unknown };
  #ownCookies: string[] = [];
  #usesJar = true;

  constructor(method: string, path: string, origin: Origin) {
    super(origin.target.url, method, path);
    this.#origin = origin;
    const label = (): string => `${method.toUpperCase()} ${maskSecrets(path)}`;
    // Not abort(): that rejects a promise which, by now, nobody is waiting for.
    const cancel = (): void => void this.#exchanges.at(-1)?.outgoing.destroy();
    this.#entry = { site: origin.site, label, sent: false, cancel };
    origin.ledger.open.add(this.#entry);
    this.set(origin.identity.headers);
  }

  override expect(...args: unknown[]): this {
    const site = callSite(this.expect);
    const done = args.length > 1 && typeof args.at(-1) === 'function' ? args.pop() : undefined;
    if (typeof args[0] === 'function') this.#add(customCheck(args[0] as Check), site);
    else {
      withoutStacks(() => super.expect(...(args as [number])));
      for (const check of this._asserts.splice(0)) this.#add(customCheck(check), site);
    }
    return done === undefined ? this : this.end(done as CallbackHandler);
  }

  expectJson(expected: unknown, options = {}): this {
    return this.#add(jsonCheck(expected, options), callSite(this.expectJson));
  }

  expectSchema(schema: StandardSchemaV1): this {
    const check = schemaCheck(schema, (value) => (this.#typedBody = { value }));
    return this.#add(check, callSite(this.expectSchema));
  }

  override unset(field: string): this {
    if (field.toLowerCase() === 'cookie') this.#usesJar = false;
    return super.unset(field);
  }

  override abort(): this {
    // On a timeout, superagent's own listener would reject first, with none of the context.
    if (this.timedout) this.removeAllListeners('abort');
    else this.#origin.ledger.open.delete(this.#entry);
    return super.abort();
  }

  override pipe<T extends NodeJS.WritableStream>(stream: T, options?: { end?: boolean }): T {
    this.#origin.ledger.open.delete(this.#entry);
    if (this.#checks.length + this.#origin.identity.checks.length > 0) {
      throw new Error('pipe() skips every check. Await the request instead, or drop the checks.');
    }
    return super.pipe(stream, options);
  }

  override end(done?: CallbackHandler): this {
    // superagent follows a redirect by calling end() again, with the callback that it already has.
    if (this.#entry.sent) return super.end(done);
    this.#entry.sent = true;
    const { ledger } = this.#origin;
    return super.end((error: unknown, response) => {
      void this.#judge(error, response).then((problem) => {
        if (ledger.closed) return;
        ledger.open.delete(this.#entry);
        if (done !== undefined) done.call(this, problem ?? null, response);
        else if (problem !== undefined) ledger.unheard.push(problem);
      });
    });
  }

  override request(): unknown {
    if (this.req) return this.req;
    const { url, agent } = this.#origin.target;
    // Our agent serves our listener only, and gives way to one that the test chose.
    if (agent !== undefined && (!this.agent() || this.agent() === agent)) {
      this.agent((this.url.startsWith(`${url}/`) && agent) as Agent);
    }
    const outgoing = super.request();
    if (outgoing instanceof ClientRequest) this.#watch(outgoing);
    return outgoing;
  }

  #watch(outgoing: ClientRequest): void {
    const { jar } = this.#origin.identity;
    const { origin } = new URL(this.url);
    const { pairs, notes } = this.#usesJar ? jar.select(this.url) : { pairs: [], notes: [] };
    const [first] = this.#exchanges;
    if (first === undefined) {
      this.#ownCookies = [outgoing.getHeader('cookie') ?? []].flat().join(';').split(/; */);
    }
    // Rebuilt for each hop, because a redirect may have changed the jar.
    const own = origin === (first?.origin ?? origin) ? this.#ownCookies.filter(Boolean) : [];
    const names = own.map((pair) => pair.split('=', 1)[0]);
    const cookies = [...own, ...pairs.filter((pair) => !names.includes(pair.split('=', 1)[0]))];
    if (cookies.length > 0) outgoing.setHeader('Cookie', cookies.join('; '));
    else outgoing.removeHeader('Cookie');

    const exchange = new Exchange(outgoing, origin, notes);
    this.#exchanges.push(exchange);
    outgoing.once('response', ({ headers }) =>
      jar.receive(headers['set-cookie'] ?? [], exchange.url),
    );
  }

  #add(check: Check, site: CallSite): this {
    if (this.#entry.sent) {
      throw new Error('This request was already sent, so a check added now would never run.');
    }
    this.#checks.push({ check, site });
    return this;
  }

  async #judge(error: unknown, response: Response): Promise<Error | undefined> {
    const { identity, target } = this.#origin;
    let { site } = this.#origin;
    const defaults = identity.checks.map((check) => ({ check: customCheck(check), site }));
    try {
      if (error) throw error as Error;
      for (const next of [...this.#checks, ...defaults]) {
        site = next.site;
        await next.check(response);
      }
    } catch (cause) {
      const insecure = target.agent !== undefined && target.url.startsWith('https:');
      const context = { label: this.#entry.label(), insecure };
      return pointAt(site, failure(cause, this.#exchanges, context));
    }
    if (this.#typedBody !== undefined) response.body = this.#typedBody.value;
    return undefined;
  }
}

/* eslint-disable @typescript-eslint/unbound-method -- callSite takes a method only to find its frame */
import { ClientRequest, type Agent, type IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import {
  callSite,
  checkOptions,
  maskSecrets,
  messageOf,
  parseDuration,
  pointAt,
  type CallSite,
  type Duration,
} from '@kit/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import supertest, { type CallbackHandler, type Response, type Test } from 'supertest';
import { customCheck, type Check } from './checks/check.js';
import { jsonCheck } from './checks/json.js';
import { schemaCheck } from './checks/schema.js';
import { isEventStream, readEvents, type EventStream } from './events.js';
import { failure } from './failure.js';
import { runHooks } from './hooks.js';
import { Hops } from './hops.js';
import type { Identity } from './identity.js';
import type { Entry, Ledger } from './ledger.js';
import { log } from './log.js';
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

/** A callback that is written with no parameter, as in `end(() => done())`, never sees a failure. */
function canHear(done: CallbackHandler | undefined): boolean {
  if (done === undefined || done.length > 0) return done !== undefined;
  return /^[^(]*\(\s*[^\s)]|\barguments\b|\[native code\]/.test(
    Function.prototype.toString.call(done),
  );
}

/** supertest's request, with checks that may be asynchronous and an outcome that cannot be lost. */
export class CheckedRequest extends Base implements ApiRequest {
  readonly #origin: Origin;
  readonly #entry: Entry & { sent: boolean };
  readonly #checks: { check: Check; site: CallSite }[] = [];
  readonly #hops: Hops;
  #typedBody?: { value: unknown };
  #events?: { timeout: number; stream?: EventStream };

  constructor(method: string, path: string, origin: Origin) {
    super(origin.target.url, method, path);
    this.#origin = origin;
    this.#hops = new Hops(origin.identity.jar);
    const label = (): string => `${method.toUpperCase()} ${maskSecrets(path)}`;
    // Not abort(): that rejects a promise which, by now, nobody is waiting for.
    const cancel = (): void => void this.#hops.exchanges.at(-1)?.outgoing.destroy();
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

  async events(options: { timeout?: Duration } = {}): Promise<EventStream> {
    checkOptions('events', options, ['timeout']);
    const timeout = parseDuration(options.timeout ?? '4s', '"timeout" of events()');
    const check: Check = ({ type }) => {
      if (this.#events?.stream !== undefined) return;
      throw new Error(`Expected server-sent events, but the Content-Type is ${type || 'missing'}.`);
    };
    void this.#add(check, callSite(this.events));
    this.#events = { timeout };
    await (this.get('accept') ? this : this.accept('text/event-stream'));
    return this.#events.stream!;
  }

  override unset(field: string): this {
    if (field.toLowerCase() === 'cookie') this.#hops.usesJar = false;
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
    if (this.#origin.identity.hooks.length > 0) {
      throw new Error('pipe() skips onRequest. Await the request, or use a client without a hook.');
    }
    void this.once('response', () => log(this.#hops.exchanges));
    return super.pipe(stream, options);
  }

  override end(done?: CallbackHandler): this {
    // superagent follows a redirect by calling end() again, with the callback that it already has.
    if (this.#entry.sent) return super.end(done);
    this.#entry.sent = true;
    const { ledger, identity } = this.#origin;
    const settle = (error: unknown, response: Response): void => {
      log(this.#hops.exchanges);
      void this.#judge(error, response).then((problem) => {
        if (ledger.closed) return;
        ledger.open.delete(this.#entry);
        if (problem !== undefined && !canHear(done)) ledger.unheard.push(problem);
        done?.call(this, problem ?? null, response);
      });
    };
    if (identity.hooks.length === 0) return super.end(settle);
    this.#runHooks().then(
      () => void (ledger.closed || super.end(settle)),
      (cause) => {
        this.#entry.cancel();
        settle(new Error(`onRequest failed: ${messageOf(cause)}`), undefined as never);
      },
    );
    return this;
  }

  override request(): unknown {
    if (this.req) return this.req;
    const { url, agent } = this.#origin.target;
    // Our agent serves our listener only, and gives way to one that the test chose.
    if (agent !== undefined && (!this.agent() || this.agent() === agent)) {
      this.agent((this.url.startsWith(`${url}/`) && agent) as Agent);
    }
    const outgoing = super.request();
    if (outgoing instanceof ClientRequest) {
      this.#hops.add(outgoing, this.url);
      if (this.#events) outgoing.once('response', (response) => this.#streamEvents(response));
    }
    return outgoing;
  }

  /** Lets the hooks see the request as it will be sent, and applies what they change. */
  async #runHooks(): Promise<void> {
    const outgoing = this.request();
    if (!(outgoing instanceof ClientRequest))
      throw new Error('onRequest works with HTTP/1.1 only.');
    const { data } = this.toJSON() as { data: unknown };
    for (const [name, value] of await runHooks(this.#origin.identity.hooks, outgoing, data)) {
      // The request itself is told too, for a retry.
      if (value === undefined) void (outgoing.removeHeader(name), this.unset(name));
      else void (outgoing.setHeader(name, value), this.set(name, value as string));
    }
  }

  /** superagent would wait for the end of the body. */
  #streamEvents({ headers }: IncomingMessage): void {
    if (this.#events === undefined || !isEventStream(headers['content-type'])) return;
    const events = this.#events;
    const { ledger } = this.#origin;
    const watch = <Value>(site: CallSite, wait: Promise<Value>): Promise<Value> =>
      new Promise((resolve, reject) => {
        const entry = { ...this.#entry, site };
        ledger.open.add(entry);
        wait
          .finally(() => ledger.open.delete(entry))
          .then(resolve, (cause) => ledger.closed || reject(this.#failure(cause, site)));
      });
    const close = (): void => this.#entry.cancel();
    ledger.hangUps.push(close);
    void this.buffer(false)
      .parse((body: unknown) => {
        events.stream = readEvents(body as Readable, { timeout: events.timeout, close, watch });
      })
      // The stream reports it.
      .on('response', (response: Response) => response.on('error', () => {}));
  }

  #failure(cause: unknown, site: CallSite): Error {
    const { target } = this.#origin;
    const insecure = target.agent !== undefined && target.url.startsWith('https:');
    const context = { label: this.#entry.label(), insecure };
    return pointAt(site, failure(cause, this.#hops.exchanges, context));
  }

  #add(check: Check, site: CallSite): this {
    if (this.#entry.sent) {
      throw new Error('This request was already sent, so a check added now would never run.');
    }
    this.#checks.push({ check, site });
    return this;
  }

  async #judge(error: unknown, response: Response): Promise<Error | undefined> {
    const { identity } = this.#origin;
    let { site } = this.#origin;
    const defaults = identity.checks.map((check) => ({ check: customCheck(check), site }));
    try {
      if (error) throw error as Error;
      // request() is private to superagent. If a release went around it, no cookie would be sent.
      if (this.#hops.exchanges.length === 0 && !(this.req && 'session' in this.req)) {
        throw new Error('This superagent opens its requests unseen by Kit. Upgrade @kit/http.');
      }
      for (const next of [...this.#checks, ...defaults]) {
        site = next.site;
        await next.check(response);
      }
    } catch (cause) {
      return this.#failure(cause, site);
    }
    if (this.#typedBody !== undefined) response.body = this.#typedBody.value;
    return undefined;
  }
}

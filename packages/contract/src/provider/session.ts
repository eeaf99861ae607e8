import { inspect } from 'node:util';
import { isRecord, messageOf, type TestScope } from '@kit/core';
import type { Params } from '../label.js';
import { forward, type RelayedRequest, type Reply } from '../relay.js';
import type { ProviderOptions } from './options.js';

/** Runs the user's code. If it throws, the error says which code, and keeps its frames. */
async function step<T>(what: string, action: () => T): Promise<Awaited<T>> {
  try {
    return await action();
  } catch (cause) {
    throw new Error(`${what} failed: ${messageOf(cause)}`, { cause });
  }
}

/** The provider as it is started for one interaction. */
export class Session {
  /** The states' parameters, and the values that their set-ups gave. */
  readonly values: Params = {};
  /** The last response or message, for a failure to show. */
  lastReply?: Reply;
  readonly #teardowns: (() => Promise<unknown>)[] = [];

  private constructor(
    private readonly options: ProviderOptions,
    private readonly context: { url?: unknown },
  ) {}

  static async start(options: ProviderOptions, t: TestScope): Promise<Session> {
    return new Session(options, (await step('start()', () => options.start(t))) ?? {});
  }

  async setUp(name: string, params: Params = {}): Promise<void> {
    const handler = this.options.states![name]!;
    const { setup, teardown } =
      typeof handler === 'function' ? { setup: handler, teardown: undefined } : handler;
    const result = await step(`The set-up of the state "${name}"`, () =>
      setup?.(this.context, params),
    );
    // A handler often ends with a query. Its result, an instance of a class, holds no values.
    const values = isRecord(result) && result.constructor?.name === 'Object' ? result : {};
    const known = { ...params, ...values };
    Object.assign(this.values, known);
    this.#teardowns.push(() =>
      step(`The teardown of the state "${name}"`, () => teardown?.(this.context, known)),
    );
  }

  /** Undoes the states, the last one first, and gives the errors. */
  async tearDown(): Promise<Error[]> {
    const errors: Error[] = [];
    for (const teardown of this.#teardowns.splice(0).reverse()) {
      await teardown().catch((error: Error) => errors.push(error));
    }
    return errors;
  }

  /** `relayHost` is the Host of a request for which neither the pact nor the filter names one. */
  async send(request: RelayedRequest, relayHost: string): Promise<Reply> {
    const url = this.context.url instanceof URL ? this.context.url.href : this.context.url;
    if (typeof url !== 'string' || !/^https?:\/\//.test(url)) {
      throw new TypeError(
        `start() must give { url } with the provider's address, but url is ${inspect(url)}.`,
      );
    }
    await step('requestFilter()', () => this.options.requestFilter?.(request, this.context));
    if (request.headers.host === relayHost) delete request.headers.host;
    return (this.lastReply = await step(`The request to ${url}`, () => forward(url, request)));
  }

  /** The message, in the reply that Pact's verifier expects. */
  async produce(description: string): Promise<Reply> {
    const what = `The producer of the message "${description}"`;
    const message = await step(what, () =>
      this.options.messages![description]!(this.context, this.values),
    );
    if (message?.body === undefined) {
      throw new TypeError(
        `${what} must give { body, metadata }, but gave ${inspect(message, { depth: 0 })}.`,
      );
    }
    const { body, metadata = {} } = message;
    const type = Object.entries(metadata).find(([key]) => /^content-?type$/i.test(key))?.[1];
    const isRaw = Buffer.isBuffer(body) || (typeof body === 'string' && type !== undefined);
    this.lastReply = {
      status: 200,
      headers: {
        'content-type': typeof type === 'string' ? type : 'application/json',
        'pact-message-metadata': Buffer.from(JSON.stringify(metadata)).toString('base64'),
      },
      body: isRaw ? body : JSON.stringify(body),
    };
    return this.lastReply;
  }
}

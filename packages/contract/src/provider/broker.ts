import { isRecord, maskSecrets, messageOf } from '@kit/core';
import type { Dispatcher } from 'undici';
import { privateEnvironment } from '../environment.js';
import { LARGEST_PACT } from './find-pacts.js';
import type { BrokerOptions } from './options.js';

interface Resource {
  _links?: Record<string, { href?: unknown } | undefined>;
  _embedded?: { pacts?: unknown };
  verificationProperties?: { pending?: unknown };
}

/** A pact as the broker lists it. */
export interface Listed {
  url: string;
  /** The provider has never satisfied it, so that its failure breaks nothing that worked. */
  pending: boolean;
}

export interface TestResult {
  interactionId?: string;
  interactionDescription: string;
  success: boolean;
  exceptions?: { message: string }[];
}

const MOST_REDIRECTS = 5;

function loginOf(options: BrokerOptions, url: URL): string | undefined {
  const { env } = process;
  const username = options.username || decodeURIComponent(url.username) || env.PACT_BROKER_USERNAME;
  const password = options.password || decodeURIComponent(url.password) || env.PACT_BROKER_PASSWORD;
  const token = options.token || (!options.username && env.PACT_BROKER_TOKEN);
  if (token) return `Bearer ${token}`;
  return username && `Basic ${Buffer.from(`${username}:${password ?? ''}`).toString('base64')}`;
}

function linkOf(resource: Resource, name: string, values: Record<string, string> = {}): string {
  const href = resource._links?.[name]?.href;
  if (typeof href !== 'string') {
    throw new Error(`The broker's answer has no link "${name}". Check its URL, or upgrade it.`);
  }
  return href.replace(/\{(\w+)\}/g, (_, key: string) => encodeURIComponent(values[key] ?? ''));
}

/** The part of a Pact Broker's API that a provider needs. */
export class Broker {
  readonly #base: URL;
  #dispatcher?: Dispatcher;

  constructor(private readonly options: BrokerOptions) {
    this.#base = new URL(options.url);
  }

  /** Only the path of a link counts, so that the login goes to no other host. */
  async #send(
    method: 'GET' | 'POST' | 'PUT',
    href: string,
    body?: object,
    hops = 0,
  ): Promise<string> {
    const { pathname, search } = new URL(href, this.#base);
    const url = this.#base.origin + pathname + search;
    const { EnvHttpProxyAgent, request } = await import('undici');
    this.#dispatcher ??= new EnvHttpProxyAgent({
      noProxy: privateEnvironment(process.env).NO_PROXY,
      maxResponseSize: LARGEST_PACT,
    });
    const authorization = loginOf(this.options, this.#base);
    try {
      const response = await request(url, {
        method,
        dispatcher: this.#dispatcher,
        headers: {
          accept: 'application/hal+json, application/json',
          ...(authorization && { authorization }),
          ...(body && { 'content-type': 'application/json' }),
        },
        body: body && JSON.stringify(body),
      });
      const text = await response.body.text();
      if (response.statusCode < 300) return text;
      const { location } = response.headers;
      const next = typeof location === 'string' ? new URL(location, url) : undefined;
      // A result that was redirected, as to a login page, has not been published.
      if (method === 'GET' && next?.origin === this.#base.origin && hops < MOST_REDIRECTS) {
        return this.#send(method, next.href, undefined, hops + 1);
      }
      const detail = maskSecrets(String(location ?? text)).slice(0, 300);
      throw new Error(`status ${response.statusCode} ${detail}`.trimEnd());
    } catch (cause) {
      throw new Error(`${method} ${maskSecrets(url)} failed: ${messageOf(cause)}`, { cause });
    }
  }

  async #resource(method: 'GET' | 'POST', href: string, body?: object): Promise<Resource> {
    const text = await this.#send(method, href, body);
    try {
      const parsed: unknown = JSON.parse(text);
      if (isRecord(parsed)) return parsed;
    } catch {
      // The same error as for JSON of another kind.
    }
    throw new Error(
      `The answer to ${method} ${new URL(href, this.#base).pathname} is no broker's.`,
    );
  }

  async pactsFor(provider: string): Promise<Listed[]> {
    const { selectors, branch, enablePending, includeWipPactsSince } = this.options;
    const index = await this.#resource('GET', this.#base.href);
    const search = linkOf(index, 'pb:provider-pacts-for-verification', { provider });
    // An unset variable in CI is often an empty string.
    const { _embedded } = await this.#resource('POST', search, {
      consumerVersionSelectors: selectors ?? [{ mainBranch: true }, { deployedOrReleased: true }],
      providerVersionBranch: branch || undefined,
      includePendingStatus: Boolean(enablePending),
      includeWipPactsSince: includeWipPactsSince || undefined,
    });
    const pacts = Array.isArray(_embedded?.pacts) ? (_embedded.pacts as Resource[]) : [];
    return pacts.map((pact) => ({
      url: linkOf(pact, 'self'),
      pending: pact.verificationProperties?.pending === true,
    }));
  }

  download({ url }: Listed): Promise<string> {
    return this.#send('GET', url);
  }

  /** Tells the broker how the pact fared, if the options ask for that. */
  async publish(pactText: string, testResults: TestResult[]): Promise<void> {
    const { publish, branch } = this.options;
    if (!publish) return;
    const pact = JSON.parse(pactText) as Resource;
    try {
      if (branch) {
        const provider = await this.#resource('GET', linkOf(pact, 'pb:provider'));
        const values = { branch, version: publish.version };
        await this.#send('PUT', linkOf(provider, 'pb:branch-version', values), {});
      }
      await this.#resource('POST', linkOf(pact, 'pb:publish-verification-results'), {
        success: testResults.every(({ success }) => success),
        providerApplicationVersion: publish.version,
        buildUrl: publish.buildUrl || undefined,
        testResults,
      });
    } catch (cause) {
      throw new Error(`Publishing the result failed. ${messageOf(cause)}`, { cause });
    }
  }

  async close(): Promise<void> {
    await this.#dispatcher?.destroy();
  }
}

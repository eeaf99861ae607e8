import { checkOptions, isRecord, type Duration, type TestScope } from '@kit/core';
import type { VerifierOptions } from '@pact-foundation/pact';
import type { RelayedRequest } from '../relay.js';

// The parameters come from a pact file. Each handler says what it takes them to be.
type Handler<Context, Result> = {
  handle(context: Context, params: Record<string, unknown>): Result | Promise<Result>;
}['handle'];

interface ProducedMessage {
  /** Sent as JSON, unless it is a Buffer, or a string with a `contentType` in the metadata. */
  body: unknown;
  metadata?: Record<string, unknown>;
}

export interface BrokerOptions {
  url: string;
  token?: string;
  username?: string;
  password?: string;
  /** Which consumer versions to verify. Default: the main branch, and what is deployed or released. */
  selectors?: VerifierOptions['consumerVersionSelectors'];
  /** The provider's branch, for `matchingBranch`, for pending pacts and for published results. */
  branch?: string;
  /** Lets a pact that has never passed fail without failing the test. */
  enablePending?: boolean;
  /** A date. Also verifies work-in-progress pacts that are newer. */
  includeWipPactsSince?: string;
  /** Publishes the results, as those of this version of the provider. */
  publish?: { version: string; buildUrl?: string };
}

export interface ProviderOptions<Context extends object = object> {
  provider: string;
  /** Pact files, or folders of them, relative to the project's root. */
  pacts?: string[];
  broker?: BrokerOptions;
  /** Starts the provider for one interaction. The result, whose `url` gets the request, goes to each handler. */
  start: (t: TestScope) => Context | Promise<Context>;
  /** By state name. A plain object that a set-up gives holds the values for `match.fromProviderState`. */
  states?: Record<
    string,
    | Handler<NoInfer<Context>, unknown>
    | { setup?: Handler<NoInfer<Context>, unknown>; teardown?: Handler<NoInfer<Context>, unknown> }
  >;
  /** By description. Each gets the parameters and values of the interaction's states. */
  messages?: Record<string, Handler<NoInfer<Context>, ProducedMessage>>;
  /** Changes each request in place before the provider gets it, as for a fresh token. */
  requestFilter?: (request: RelayedRequest, context: NoInfer<Context>) => unknown;
  /** For each test. Default: vitest's `testTimeout`, or 5 minutes for all of a broker's pacts. */
  timeout?: Duration;
}

function need(condition: boolean, what: string): void {
  if (!condition) throw new TypeError(`verifyProvider() needs ${what}.`);
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isFunction = (value: unknown): boolean => typeof value === 'function';

function checkBroker(broker: BrokerOptions): void {
  const login = ['url', 'token', 'username', 'password'];
  const choice = ['selectors', 'branch', 'enablePending', 'includeWipPactsSince'];
  checkOptions('verifyProvider', broker, [...login, ...choice, 'publish']);
  need(
    /^https?:\/\//.test(broker.url) && URL.canParse(broker.url),
    'an http or https URL for broker.url',
  );
  if (!broker.publish) return;
  checkOptions('verifyProvider', broker.publish, ['version', 'buildUrl']);
  need(isText(broker.publish.version), "the provider's version for broker.publish.version");
}

export function checkProviderOptions(options: ProviderOptions): void {
  const known = [
    'provider',
    'pacts',
    'broker',
    'start',
    'states',
    'messages',
    'requestFilter',
    'timeout',
  ];
  checkOptions('verifyProvider', options, known);
  const { provider, pacts, broker, start, states = {}, messages = {}, requestFilter } = options;
  need(isText(provider), "the provider's name");
  need(isFunction(start), 'start: a function that starts the provider and gives { url }');
  need(requestFilter === undefined || isFunction(requestFilter), 'a function for requestFilter');
  need(
    pacts === undefined || (Array.isArray(pacts) && pacts.every(isText)),
    'an array of paths for pacts',
  );
  need(
    Boolean(pacts?.length) || broker !== undefined,
    'pacts or a broker: it has nothing to verify',
  );
  if (broker !== undefined) checkBroker(broker);
  for (const [name, handler] of Object.entries(states)) {
    if (isRecord(handler)) checkOptions('verifyProvider', handler, ['setup', 'teardown']);
    const steps = isRecord(handler) ? Object.values(handler) : [handler];
    need(
      steps.length > 0 && steps.every(isFunction),
      `a function, or { setup, teardown }, for the state "${name}"`,
    );
  }
  for (const [name, producer] of Object.entries(messages)) {
    need(isFunction(producer), `a function for the message "${name}"`);
  }
}

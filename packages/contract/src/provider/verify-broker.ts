import { messageOf, type TestScope } from '@kit/core';
import type { Params } from '../label.js';
import { verifyThrough, type Stage } from './bridge.js';
import type { BrokerOptions, ProviderOptions } from './options.js';
import { readReport, type Finding } from './report.js';
import { Session } from './session.js';
import { Verifier } from './verifier.js';

/** Gives each interaction of a run a `start` of its own, in a scope that ends with it. */
class Succession implements Stage {
  #current?: Promise<Session>;
  readonly #cleanUps: (() => unknown)[] = [];

  constructor(
    private readonly options: ProviderOptions,
    private readonly t: TestScope,
  ) {}

  session(): Promise<Session> {
    const onTestFinished: TestScope['onTestFinished'] = (hook) =>
      void this.#cleanUps.push(() => hook(this.t as never));
    return (this.#current ??= Session.start(this.options, { task: this.t.task, onTestFinished }));
  }

  async setUp(state: string, params: Params): Promise<Params> {
    try {
      const session = await this.session();
      if (state !== '') await session.setUp(state, params);
      return session.values;
    } catch (error) {
      // Pact gives up on the interaction, and asks for no teardown.
      await this.finish().catch(() => {});
      throw error;
    }
  }

  async finish(): Promise<void> {
    const session = await this.#current?.catch(() => undefined);
    this.#current = undefined;
    const errors: unknown[] = (await session?.tearDown()) ?? [];
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) {
      try {
        await cleanUp();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw new Error(errors.map(messageOf).join('\n'), { cause: errors[0] });
  }
}

function pactOptions(provider: string, broker: BrokerOptions): object {
  const options = {
    provider,
    failIfNoPactsFound: true,
    pactBrokerUrl: broker.url,
    pactBrokerToken: broker.token,
    pactBrokerUsername: broker.username,
    pactBrokerPassword: broker.password,
    consumerVersionSelectors: broker.selectors ?? [
      { mainBranch: true },
      { deployedOrReleased: true },
    ],
    providerVersionBranch: broker.branch,
    enablePending: broker.enablePending,
    includeWipPactsSince: broker.includeWipPactsSince,
    publishVerificationResult: Boolean(broker.publish),
    providerVersion: broker.publish?.version,
    buildUrl: broker.publish?.buildUrl,
  };
  // An unset variable in CI is often an empty string, which Pact refuses.
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value));
}

const list = (findings: Finding[]): string[] =>
  findings.map(({ interaction, lines }) => [interaction, ...lines].join('\n  '));

/**
 * Verifies the broker's pacts in one run of Pact, because a run publishes one result for a whole pact.
 * Gives a note on each pending interaction that failed.
 */
export async function verifyBroker(
  t: TestScope,
  options: ProviderOptions,
  broker: BrokerOptions,
): Promise<string[]> {
  const verifier = new Verifier();
  const stage = new Succession(options, t);
  t.onTestFinished(async () => {
    await verifier.close();
    await stage.finish();
  });
  const outcome = await verifyThrough(verifier, stage, {
    options: pactOptions(options.provider, broker),
  });
  const log = await verifier.close();

  const { failed, pending } = readReport(outcome.report);
  const problems = [...new Set(outcome.problems.map(messageOf))];
  const lines = list(failed);
  if (outcome.served + problems.length === 0) {
    lines.push(
      `No interaction was verified. Check the broker's URL, the login, the selectors and the name "${options.provider}".`,
    );
  }
  // Pact only logs this, and passes.
  const unpublished = /Publishing of verification results failed.*/.exec(log);
  if (unpublished !== null) lines.push(unpublished[0]);
  const areExcused = pending.length > 0 || problems.length === 0;
  if (outcome.passed && lines.length === 0 && areExcused) return [...list(pending), ...problems];
  const cause = outcome.problems[0];
  throw new Error(
    ["The broker's pacts were not verified.", ...problems, ...lines].join('\n'),
    cause && { cause },
  );
}

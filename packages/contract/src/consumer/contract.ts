import {
  callSite,
  checkOptions,
  checkScope,
  pointAt,
  testName,
  type CallSite,
  type TestScope,
} from '@kit/core';
import { inject } from 'vitest';
import { labelOf } from '../label.js';
import { record, SETUP_KEY } from '../pacts/recording.js';
import type { Tested } from './draft.js';
import { testHttp } from './http.js';
import {
  checkHttp,
  checkMessage,
  statesOf,
  type Example,
  type HttpInteraction,
  type MessageInteraction,
} from './interaction.js';
import { testMessage, type Message } from './message.js';

/** What one consumer needs from one provider. An interaction enters the pact if its test passes. */
export interface Contract {
  /**
   * Calls `call` with the URL of a mock provider, and gives its result. The mock must receive each
   * interaction's request exactly once, and no other. Equal requests are answered in order.
   */
  http<Result>(
    t: TestScope,
    interactions: HttpInteraction | HttpInteraction[],
    call: (url: string) => Result,
  ): Promise<Awaited<Result>>;

  /** Calls `handle` with an example of the message, and gives its result. */
  message<Body, Result>(
    t: TestScope,
    interaction: MessageInteraction<Body>,
    handle: (message: Message<Example<Body>>) => Result,
  ): Promise<Awaited<Result>>;
}

interface Pair {
  consumer: string;
  provider: string;
}

function checkCall(caller: string, t: TestScope, callback: unknown): void {
  checkScope(caller, t);
  if (typeof callback !== 'function') {
    throw new TypeError(
      `${caller}() needs a third argument: a function that runs the real consumer.`,
    );
  }
  if (!inject(SETUP_KEY as never)) {
    throw new Error(
      `Nothing would write this interaction to a pact. Add '@kit/contract/setup' to globalSetup in the vitest config.`,
    );
  }
}

async function recorded<Result>(
  t: TestScope,
  pair: Pair,
  site: CallSite,
  testing: Promise<Tested<Result>>,
): Promise<Result> {
  let isOver = false;
  t.onTestFinished(() => {
    if (isOver || t.task.result?.state === 'fail') return;
    throw pointAt(
      site,
      new Error('The test ended before this interaction did. Await it, or return it.'),
    );
  });
  const { result, interactions } = await testing.finally(() => (isOver = true));
  try {
    for (const interaction of interactions) record(t, { ...pair, interaction });
  } catch (error) {
    throw pointAt(site, error as Error);
  }
  return result;
}

/**
 * Describes what `consumer` needs from `provider`. With `@kit/contract/setup` as a `globalSetup`,
 * a passing run writes `pacts/<consumer>-<provider>.json`.
 *
 * @example
 * const users = contract({ consumer: 'orders', provider: 'users' });
 * test('finds no user', (t) =>
 *   users.http(t, { request: { method: 'GET', path: '/users/2' }, response: { status: 404 } },
 *     async (url) => expect(await new UsersClient(url).find(2)).toBeUndefined()));
 */
export function contract(options: Pair): Contract {
  checkOptions('contract', options, ['consumer', 'provider']);
  const pair = { consumer: options.consumer, provider: options.provider };
  for (const [role, name] of Object.entries(pair)) {
    if (typeof name !== 'string' || name.trim() === '' || Buffer.byteLength(name) > 100) {
      throw new TypeError(`contract() needs the ${role}'s name, as a string of 1 to 100 bytes.`);
    }
  }

  const http: Contract['http'] = async (
    t,
    interactions,
    call,
  ): Promise<Awaited<ReturnType<typeof call>>> => {
    const site = callSite(http);
    checkCall('http', t, call);
    const expected = [interactions].flat().map((interaction) => {
      checkHttp(interaction);
      return { ...interaction, description: interaction.description ?? testName(t) };
    });
    const labels = new Set(expected.map((one) => labelOf(one.description, statesOf(one))));
    if (labels.size === 0 || labels.size < expected.length) {
      throw new TypeError('http() needs one interaction, or several with a description each.');
    }
    return await recorded(
      t,
      pair,
      site,
      testHttp(expected, call, (error) => pointAt(site, error)),
    );
  };

  const message: Contract['message'] = async (
    t,
    interaction,
    handle,
  ): Promise<Awaited<ReturnType<typeof handle>>> => {
    const site = callSite(message);
    checkCall('message', t, handle);
    checkMessage(interaction);
    const described = { ...interaction, description: interaction.description ?? testName(t) };
    return await recorded(
      t,
      pair,
      site,
      testMessage(described, (example) => handle(example as never)),
    );
  };

  return { http, message };
}

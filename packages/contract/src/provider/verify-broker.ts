import { messageOf, type TestScope } from '@kit/core';
import { labelOf } from '../label.js';
import { Broker, type Listed, type TestResult } from './broker.js';
import { interactionsOf } from './find-pacts.js';
import type { BrokerOptions, ProviderOptions } from './options.js';
import { parsePact } from './parse-pact.js';
import { Verifier } from './verifier.js';
import { BadPact, verifyInteraction } from './verify-interaction.js';

/** A scope within a test, so that what an interaction starts ends with that interaction. */
class Subscope {
  readonly scope: TestScope;
  readonly #cleanUps: (() => unknown)[] = [];

  constructor(t: TestScope) {
    const onTestFinished: TestScope['onTestFinished'] = (hook) =>
      void this.#cleanUps.push(() => hook(t as never));
    this.scope = { task: t.task, onTestFinished };
  }

  /** Cleans up, the last thing first, and gives the errors. */
  async end(): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) {
      try {
        await cleanUp();
      } catch (error) {
        errors.push(error);
      }
    }
    return errors;
  }
}

/**
 * Verifies each interaction of the broker's pacts as that of a file, and publishes a result for
 * each pact. Gives a note on each failure that is excused as pending.
 */
export async function verifyBroker(
  t: TestScope,
  options: ProviderOptions,
  brokerOptions: BrokerOptions,
): Promise<string[]> {
  const [broker, verifier] = [new Broker(brokerOptions), new Verifier()];
  const [failures, notes]: [unknown[], unknown[]] = [[], []];
  let current: Subscope | undefined;
  let isOver = false;
  t.onTestFinished(async () => {
    isOver = true;
    await Promise.all([broker.close(), verifier.close()]);
    const errors = (await current?.end()) ?? [];
    if (errors.length > 0) throw errors[0];
  });
  // `expect.soft` throws nothing, and adds to these.
  const softErrors = (): unknown[] => t.task.result?.errors ?? [];

  async function verifyPact(listed: Listed): Promise<void> {
    const text = await broker.download(listed);
    const name = new URL(listed.url, brokerOptions.url).pathname;
    const results: TestResult[] = [];
    let isWhole = true;
    for (const interaction of interactionsOf(options.provider, parsePact(text, name), name)) {
      const [errors, before] = [[] as unknown[], softErrors().length];
      current = new Subscope(t);
      await verifyInteraction(current.scope, interaction, options, verifier).catch((error) =>
        errors.push(error),
      );
      errors.push(...(await current.end()), ...softErrors().slice(before));
      // A test that has timed out must neither go on nor publish.
      if (isOver) return;
      isWhole &&= !errors.some((error) => error instanceof BadPact);
      (listed.pending || interaction.pending ? notes : failures).push(...errors);
      results.push({
        interactionId: interaction.id,
        interactionDescription: labelOf(interaction.description, interaction.states),
        success: errors.length === 0,
        ...(errors.length > 0 && { exceptions: errors.map((e) => ({ message: messageOf(e) })) }),
      });
    }
    // A pact that could not be verified says nothing about the provider.
    if (isWhole) await broker.publish(text, results);
  }

  verifier.warm();
  const advice = `Check the broker's URL, the login, the selectors and the name "${options.provider}".`;
  const pacts = await broker.pactsFor(options.provider).catch((error: unknown) => {
    failures.push(error);
    return [];
  });
  if (pacts.length === 0) failures.push(`No interaction was verified. ${advice}`);
  for (const listed of pacts) {
    if (!isOver) await verifyPact(listed).catch((error: unknown) => failures.push(error));
  }
  if (failures.length === 0) return notes.map(messageOf);
  const lines = ["The broker's pacts were not verified.", ...new Set(failures.map(messageOf))];
  throw new Error(lines.join('\n'), { cause: failures.find((each) => each instanceof Error) });
}

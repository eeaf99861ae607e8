import { maskSecrets, messageOf, type TestScope } from '@kit/core';
import { labelOf } from '../label.js';
import { verifyThrough, type Outcome } from './bridge.js';
import type { ProviderOptions } from './options.js';
import type { PactInteraction } from './parse-pact.js';
import { readReport } from './report.js';
import { Session } from './session.js';
import type { Verifier } from './verifier.js';

const LONGEST_BODY = 1000;

/** Pact would fall back on the consumer's example, and verify a request that the state never meant. */
function checkInjected({ injected }: PactInteraction, { values }: Session): void {
  const missing = injected.find(
    (name) => (values[name] ?? values[name.split(/[.[]/)[0]!]) === undefined,
  );
  if (missing === undefined) return;
  throw new Error(
    `The request takes "${missing}" from the provider state, but no set-up gave it. ` +
      `Return { ${missing} } from the state's handler.`,
  );
}

function judge(interaction: PactInteraction, outcome: Outcome, { lastReply }: Session): void {
  const { consumer, description, states, file } = interaction;
  if (outcome.problems[0] !== undefined) throw outcome.problems[0];
  const { failed, pending } = readReport(outcome.report);
  const lines = [...failed, ...pending].flatMap((finding) => finding.lines);
  if (outcome.served === 0) lines.push('Pact did not run this interaction.');
  if (outcome.passed && lines.length === 0) return;
  const body = maskSecrets(lastReply?.body.toString() ?? '').slice(0, LONGEST_BODY);
  throw new Error(
    `The provider breaks its contract with "${consumer}": ${labelOf(description, states)}\n` +
      `  ${lines.join('\n  ')}\n${body && `It sent:\n  ${body}\n`}` +
      `Change the provider, or first the consumer's test that writes ${file}.`,
  );
}

/** Starts the provider, sets up the states, has Pact check the interaction, and tears them down. */
export async function verifyInteraction(
  t: TestScope,
  interaction: PactInteraction,
  options: ProviderOptions,
  verifier: Verifier,
): Promise<void> {
  if (interaction.kind === 'unsupported') {
    throw new Error(
      `${interaction.file} has a synchronous message or uses a Pact plugin. ` +
        `Kit verifies HTTP and asynchronous messages; verify this file with Pact's own Verifier.`,
    );
  }
  verifier.warm();
  const session = await Session.start(options, t);
  const errors: unknown[] = [];
  try {
    for (const { name, params } of interaction.states) await session.setUp(name, params);
    checkInjected(interaction, session);
    // The states are in place already, so Pact's calls only fetch their values.
    const stage = {
      isSettled: interaction.injected.length === 0,
      session: async () => session,
      setUp: async () => session.values,
      finish: async () => {},
    };
    const job = {
      options: { provider: options.provider, timeout: t.task.timeout || 30_000 },
      pact: interaction.alone(),
    };
    judge(interaction, await verifyThrough(verifier, stage, job), session);
  } catch (error) {
    errors.push(error);
  }
  errors.push(...(await session.tearDown()));
  if (errors.length === 1) throw errors[0];
  if (errors.length > 1) throw new Error(errors.map(messageOf).join('\n'), { cause: errors[0] });
}

import { isUtf8 } from 'node:buffer';
import { maskSecrets, messageOf, type TestScope } from '@kit/core';
import { labelOf } from '../label.js';
import { verifyThrough, type Outcome } from './bridge.js';
import { missingHandlers } from './handlers.js';
import type { ProviderOptions } from './options.js';
import type { PactInteraction } from './parse-pact.js';
import { readReport } from './report.js';
import { Session } from './session.js';
import type { Verifier } from './verifier.js';

const LONGEST_BODY = 1000;

/** The pact cannot be verified, whatever the provider does. */
export class BadPact extends Error {}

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
  if (outcome.served === 0) {
    throw new BadPact(
      [
        `Pact did not run this interaction of ${file}, so the provider was not asked.`,
        ...lines,
      ].join('\n  ') + "\nCorrect the consumer's test, and write the pact again.",
    );
  }
  if (outcome.passed && lines.length === 0) return;
  const sent = Buffer.from(lastReply?.body ?? '');
  const body = isUtf8(sent) ? maskSecrets(sent.toString()).slice(0, LONGEST_BODY) : '';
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
    throw new BadPact(
      `${interaction.file} has a synchronous message or uses a Pact plugin. ` +
        `Kit verifies HTTP and asynchronous messages; verify this file with Pact's own Verifier.`,
    );
  }
  const missing = missingHandlers(options, [interaction]);
  if (missing) throw missing;
  verifier.warm();
  const session = await Session.start(options, t);
  const errors: unknown[] = [];
  try {
    for (const { name, params } of interaction.states) await session.setUp(name, params);
    checkInjected(interaction, session);
    const job = { provider: options.provider, timeout: t.task.timeout || 30_000 };
    judge(interaction, await verifyThrough(verifier, session, interaction, job), session);
  } catch (error) {
    errors.push(error);
  }
  errors.push(...(await session.tearDown()));
  if (errors.length === 1) throw errors[0];
  if (errors.length > 1) throw new Error(errors.map(messageOf).join('\n'), { cause: errors[0] });
}

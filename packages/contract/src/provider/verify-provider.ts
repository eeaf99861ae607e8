import { resolve } from 'node:path';
import { callSite, messageOf, parseDuration, pointAt } from '@kit/core';
import { afterAll, describe, expect, test } from 'vitest';
import { labelOf } from '../label.js';
import { noteVerified } from '../pacts/recording.js';
import { findInteractions, projectRoot } from './find-pacts.js';
import { missingHandlers } from './handlers.js';
import { checkProviderOptions, type ProviderOptions } from './options.js';
import { Verifier } from './verifier.js';
import { verifyBroker } from './verify-broker.js';
import { verifyInteraction } from './verify-interaction.js';

const BROKER_TIMEOUT = 300_000;

function declareTests(options: ProviderOptions, locate: (error: unknown) => Error): void {
  const { provider, pacts = [], broker } = options;
  const timeout =
    options.timeout === undefined ? undefined : parseDuration(options.timeout, 'timeout');
  const root = projectRoot(expect.getState().testPath);
  const interactions = findInteractions(provider, pacts, root);
  const paths = pacts.map((path) => resolve(root, path));
  const verifier = new Verifier();

  describe(`provider ${provider}`, () => {
    afterAll(async () => void (await verifier.close()));

    for (const interaction of interactions) {
      const { consumer, description, states, pending } = interaction;
      test(`${consumer}: ${labelOf(description, states)}`, { timeout }, async (t) => {
        noteVerified(t, { provider, paths });
        try {
          // One failure lists all that is missing, so that one edit can add it.
          if (missingHandlers(options, [interaction]))
            throw missingHandlers(options, interactions)!;
          await verifyInteraction(t, interaction, options, verifier);
        } catch (error) {
          if (pending) t.skip(`The consumer marked it pending. ${messageOf(error)}`);
          throw locate(error);
        }
      });
    }

    if (broker === undefined) return;
    test("the broker's pacts", { timeout: timeout ?? BROKER_TIMEOUT }, async (t) => {
      const notes = await verifyBroker(t, options, broker).catch((error) =>
        Promise.reject(locate(error)),
      );
      for (const note of notes) await t.annotate(`Pending: ${note}`, 'warning');
    });
  });
}

/**
 * Declares one test for each interaction in the provider's pacts. Call it at the top of a test file.
 * A missing or failing state handler fails, and so does finding nothing to verify.
 *
 * @example
 * verifyProvider({
 *   provider: 'users',
 *   pacts: ['../orders/pacts'],
 *   start: async (t) => {
 *     const db = await database(t);
 *     return { db, url: (await serve(t, app(db.pool))).url };
 *   },
 *   states: { 'user 1 exists': ({ db }) => db.query("insert into users (name) values ('Alice')") },
 * });
 */
export function verifyProvider<Context extends object>(options: ProviderOptions<Context>): void {
  const site = callSite(verifyProvider);
  const untyped = options as unknown as ProviderOptions;
  checkProviderOptions(untyped);
  // Two services that consume each other must both write their pacts before either can verify.
  if (process.env.KIT_PACTS === 'write') {
    test(`provider ${options.provider}`, (t) => t.skip('KIT_PACTS=write leaves verification out.'));
  } else declareTests(untyped, (error) => pointAt(site, error as Error));
}

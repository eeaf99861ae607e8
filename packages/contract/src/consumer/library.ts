import { createRequire } from 'node:module';
import type * as Pact from '@pact-foundation/pact';

let loaded: typeof Pact | undefined;

/** Pact takes a third of a second to load, which a provider's tests need not pay. */
export function library(): typeof Pact {
  process.env.PACT_DO_NOT_TRACK = 'true';
  return (loaded ??= createRequire(import.meta.url)('@pact-foundation/pact') as typeof Pact);
}

/**
 * Pact's matchers. Each takes the example that the consumer's test sees.
 *
 * @example
 * body: { id: match.integer(1), tags: match.eachLike('new') }
 */
export const match = new Proxy({} as typeof Pact.MatchersV3, {
  get: (_target, name): unknown => Reflect.get(library().MatchersV3, name),
});

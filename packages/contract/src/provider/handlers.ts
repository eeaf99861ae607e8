import { nearest } from '@kit/core';
import type { ProviderOptions } from './options.js';
import type { PactInteraction } from './parse-pact.js';

/** An error that lists each handler that the interactions lack, or undefined if they lack none. */
export function missingHandlers(
  options: ProviderOptions,
  interactions: readonly PactInteraction[],
): Error | undefined {
  const needs = {
    states: interactions.flatMap(({ states }) => states.map(({ name }) => name)),
    messages: interactions.filter(({ kind }) => kind === 'message').map((one) => one.description),
  };
  const lines = (['states', 'messages'] as const).flatMap((kind) => {
    const handlers = Object.keys(options[kind] ?? {});
    const spare = handlers.filter((name) => !needs[kind].includes(name));
    return [...new Set(needs[kind])]
      .filter((name) => !handlers.includes(name))
      .map((name) => {
        const hint = spare.length > 0 ? ` (the closest is "${nearest(name, spare)}")` : '';
        return `${kind}: "${name}"${hint}`;
      });
  });
  if (lines.length === 0) return undefined;
  return new Error(
    `The pacts need handlers that "${options.provider}" does not have:\n  ${lines.join('\n  ')}\nAdd them to verifyProvider().`,
  );
}

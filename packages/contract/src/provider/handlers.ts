import { nearest } from '@kit/core';
import type { ProviderOptions } from './options.js';

/** What some interactions ask of the provider. */
export interface Needs {
  states: readonly string[];
  messages: readonly string[];
}

/** An error that lists each of `needs` that has no handler, or undefined if all have one. */
export function missingHandlers(options: ProviderOptions, needs: Needs): Error | undefined {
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

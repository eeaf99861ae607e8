import { isUtf8 } from 'node:buffer';
import { maskSecrets, messageOf } from '@kit/core';
import { canonicalJson } from '../label.js';
import type { RelayedRequest } from '../relay.js';
import { exampleOf } from './examples.js';
import type { Mock } from './mock.js';
import { describeBytes } from './multipart.js';

const LONGEST_BODY = 4000;

function show({ method, path, body }: RelayedRequest): string {
  const bytes = Buffer.from(body);
  let text = isUtf8(bytes) ? bytes.toString() : describeBytes(bytes);
  try {
    text = canonicalJson(JSON.parse(text), 2);
  } catch {
    // Not JSON: it is shown as it is.
  }
  return `${method} ${maskSecrets(path)}\n${maskSecrets(text).slice(0, LONGEST_BODY)}`.trimEnd();
}

/** The error for requests that were missing, extra or different. `cause` is what the test threw. */
export function mismatch(
  findings: readonly string[],
  mocks: readonly Mock[],
  received: readonly RelayedRequest[],
  cause: unknown,
): Error {
  const threw =
    cause === undefined ? '' : `\nThe test's function threw: ${messageOf(cause).slice(0, 200)}`;
  const message =
    `The client's requests differ from the contract:\n  ${findings.join('\n  ')}${threw}\n` +
    `Change the client, or the interaction if the client is right.`;
  return Object.assign(new Error(message, cause === undefined ? {} : { cause }), {
    expected: mocks
      .map(({ declared, interaction }) =>
        show(exampleOf(declared, Object.keys(interaction.request.query ?? {}))),
      )
      .join('\n'),
    actual: received.map(show).join('\n') || 'no request',
  });
}

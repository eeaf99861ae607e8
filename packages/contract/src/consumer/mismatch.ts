import { maskSecrets, messageOf } from '@kit/core';
import { canonicalJson } from '../label.js';
import type { RelayedRequest } from '../relay.js';
import { describeComplaint, type Complaint } from './complaints.js';
import type { HttpInteraction } from './interaction.js';
import { match } from './library.js';

export interface Received extends RelayedRequest {
  /** The mock server found no interaction for it. */
  refused: boolean;
}

interface Evidence {
  expected: readonly HttpInteraction[];
  received: readonly Received[];
  complaints: readonly Complaint[];
  /** Pact's own error, if it had one. */
  verdict: unknown;
  /** What the test's function threw. */
  cause: unknown;
}

const LONGEST_BODY = 4000;

function withBody(line: string, body: string): string {
  let text = body;
  try {
    text = canonicalJson(JSON.parse(body), 2);
  } catch {
    // Not JSON: it is shown as it is.
  }
  return `${maskSecrets(line)}\n${maskSecrets(text).slice(0, LONGEST_BODY)}`.trimEnd();
}

function showExpected({ request }: HttpInteraction): string {
  const { path, query = {}, body = '' } = request;
  const example = (value: unknown): unknown => match.reify(JSON.parse(JSON.stringify(value)));
  const pairs = Object.entries(example(query) as object).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, String(value)]),
  );
  const search = pairs.length > 0 ? `?${new URLSearchParams(pairs).toString()}` : '';
  const text = typeof body === 'string' ? body : JSON.stringify(example(body));
  return withBody(`${request.method.toUpperCase()} ${example(path) as string}${search}`, text);
}

function findings({ expected, received, complaints, verdict }: Evidence): string[] {
  if (complaints.length > 0) return complaints.flatMap(describeComplaint);
  if (verdict !== undefined) return [messageOf(verdict)];

  // What follows, Pact lets pass.
  if (received.some(({ refused }) => refused)) return ['A request fits no interaction.'];
  if (received.length > expected.length) return ['A request was sent more than once.'];
  const takesBody = (method: string): boolean =>
    expected.some(
      ({ request }) => request.method.toUpperCase() === method && request.body !== undefined,
    );
  return received
    .filter(({ method, body }) => body.length > 0 && !takesBody(method))
    .map(
      ({ method, path }) =>
        `${method} ${maskSecrets(path)} has a body, and the interaction has none.`,
    );
}

/** The error for requests that were missing, extra or different, or undefined if all was well. */
export function mismatch(evidence: Evidence): Error | undefined {
  const lines = findings(evidence);
  if (lines.length === 0) return undefined;
  const { cause } = evidence;
  const threw =
    cause === undefined ? '' : `\nThe test's function threw: ${messageOf(cause).slice(0, 200)}`;
  const message =
    `The client's requests differ from the contract:\n  ${lines.join('\n  ')}${threw}\n` +
    `Change the client, or the interaction if the client is right.`;
  const sent = evidence.received.map(({ method, path, body }) =>
    withBody(`${method} ${path}`, body.toString()),
  );
  return Object.assign(new Error(message, cause === undefined ? {} : { cause }), {
    expected: evidence.expected.map(showExpected).join('\n'),
    actual: sent.join('\n') || 'no request',
  });
}

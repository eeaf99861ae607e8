import { inspect } from 'node:util';
import { curlLine, maskSecrets, messageOf, splitHeader, splitSecrets } from '@kit/core';
import { isEventStream } from './events.js';
import type { Exchange } from './exchange.js';

const LONGEST_BODY = 2000;
/** A shorter secret is masked in its own field only: elsewhere it is likely part of another word. */
const SHORTEST_SECRET = 6;
/** What callers of supertest read from its errors. */
const KEPT_FIELDS = ['code', 'errno', 'status', 'timeout'];

function secretsOf(exchange: Exchange): string[] {
  const { url, headers = {}, body = '' } = exchange.sent;
  const { text = '', headers: received = {} } = exchange.response ?? {};
  const pieces = [
    ...[url, body.toString(), text].flatMap(splitSecrets),
    ...[...Object.entries(headers), ...Object.entries(received)].flatMap(([name, value]) =>
      splitHeader(name, String(value)),
    ),
  ];
  return pieces.flatMap(({ text, secret }) => {
    if (secret === undefined) return [];
    return /cookie$/i.test(secret) ? (text.match(/(?<==)[^;]+/g) ?? []) : [text];
  });
}

/** Masks the secrets wherever they turn up: a service may echo them, and a check may quote them. */
export function masker(exchanges: readonly Exchange[]): (text: string) => string {
  const secrets = [...new Set(exchanges.flatMap(secretsOf))]
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .slice(0, 1000)
    .sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((masked, secret) => masked.replaceAll(secret, '***'), text);
}

/** A body as it may be shown: masked, cut short, and indented after its first line. */
export function bodyText(body: string, mask: (text: string) => string): string {
  const text = mask(maskSecrets(body));
  const rest =
    text.length > LONGEST_BODY ? `… (${text.length - LONGEST_BODY} more characters)` : '';
  const shown = text.slice(0, LONGEST_BODY).replace(/[^\P{Cc}\n\t]/gu, '');
  return shown.trimEnd().replaceAll('\n', '\n  ') + rest;
}

function describeBody({ response }: Exchange, mask: (text: string) => string): string[] {
  const type = response?.headers['content-type'] ?? 'no Content-Type';
  if (response === undefined || (isEventStream(type) && !response.text)) return [];
  if (!response.text)
    return [`Response body (${type}): ${response.text === '' ? 'empty' : 'not text'}`];
  return [`Response body (${type}):\n  ${bodyText(response.text, mask)}`];
}

export function heading({ outgoing, url, response }: Exchange): string {
  const answer = response
    ? `answered ${response.statusCode} ${response.statusMessage}`
    : 'got no answer';
  return `${outgoing.method} ${maskSecrets(url)} ${answer}`.trimEnd();
}

function comparison(cause: object, mask: (text: string) => string): object {
  if (!('actual' in cause && 'expected' in cause)) return {};
  const show = (value: unknown): string =>
    mask(
      typeof value === 'string'
        ? value
        : inspect(value, { depth: 10, compact: false, sorted: true }),
    );
  return { actual: show(cause.actual), expected: show(cause.expected) };
}

/** The error for a request that failed, or whose check did. It holds no secret, so it has no `cause`. */
export function failure(
  cause: unknown,
  exchanges: readonly Exchange[],
  { label, insecure }: { label: string; insecure: boolean },
): Error {
  const last = exchanges.at(-1);
  if (last === undefined) return new Error(`${label} could not be sent: ${messageOf(cause)}`);
  const mask = masker(exchanges);
  const curl = curlLine({ ...last.sent, insecure });
  const hint = curl.includes('"$SECRET_') ? ', with the SECRET_ variables set' : '';
  const lines = [
    heading(last),
    ...exchanges.slice(0, -1).map((earlier) => `  after ${heading(earlier)}`),
    mask(messageOf(cause)),
    ...describeBody(last, mask),
    ...last.notes,
    `Repeat it${hint}:\n  ${curl}`,
  ];
  const fields = Object(cause) as Record<string, unknown>;
  const kept = KEPT_FIELDS.filter((key) => fields[key] !== undefined).map((key) => [
    key,
    fields[key],
  ]);
  const error = new Error(lines.join('\n'));
  return Object.assign(error, Object.fromEntries(kept) as object, comparison(fields, mask));
}

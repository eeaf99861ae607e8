import { isRecord, maskSecrets } from '@kit/core';
import { isJsonType } from '../label.js';
import type { RelayedRequest } from '../relay.js';
import { describeBytes, describeParts, encodeMultipart } from './multipart.js';

export interface Body {
  type: string;
  /** What Pact's mock is told. Without it, Kit compares and stores the bytes itself. */
  declared?: string;
  /** Matchers for the whole of a text. */
  rules?: object[];
  /** What is sent, where that is not left to Pact. */
  bytes?: Buffer;
}

const FORM = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';
const MATCHER = 'pact:matcher:type';

export function hasMatchers(value: unknown): boolean {
  return JSON.stringify(value ?? null).includes(`"${MATCHER}":`);
}

export function isBinaryOrForm(body: unknown): boolean {
  const kind = Object.prototype.toString.call(body).slice('[object '.length, -1);
  return ['Uint8Array', 'Blob', 'File', 'FormData', 'URLSearchParams'].includes(kind);
}

/** Pact parses some texts and writes them anew. That loses 1.0 and long ids, among others. */
function survivesPact(text: string, type: string): boolean {
  if (text.includes('\0')) return false;
  if (!isJsonType(type)) return !(/xml|urlencoded/i.test(type) && /^\s*[{[]/.test(text));
  const tokens = text.match(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g) ?? [];
  return tokens.every((token) => token.startsWith('"') || String(Number(token)) === token);
}

function textBody(text: string, type: string): Body {
  if (isJsonType(type) && text.includes(`"${MATCHER}"`)) return { type, declared: text };
  return { type, bytes: Buffer.from(text), ...(survivesPact(text, type) && { declared: text }) };
}

/** `given` is the interaction's Content-Type, if it has one. */
export async function bodyOf(body: unknown, given?: string): Promise<Body | undefined> {
  if (body === undefined) return undefined;
  if (typeof body === 'string') return textBody(body, given ?? 'text/plain');
  if (isBinaryOrForm(body)) {
    if (body instanceof URLSearchParams) return textBody(body.toString(), given ?? FORM);
    if (body instanceof FormData) return encodeMultipart(body);
    const blob = body instanceof Blob ? body : new Blob([body as Uint8Array<ArrayBuffer>]);
    const bytes = Buffer.from(await blob.arrayBuffer());
    return { type: given ?? (blob.type || 'application/octet-stream'), bytes };
  }
  const type = given ?? 'application/json';
  if (type.startsWith(MULTIPART)) {
    throw new TypeError('http() takes a multipart body as a FormData, which holds no matchers.');
  }
  if (!isJsonType(type) && isRecord(body) && MATCHER in body && typeof body.value === 'string') {
    const { [MATCHER]: match, value, ...rule } = body;
    return { ...textBody(value, type), rules: [{ match, ...rule }] };
  }
  return { type, declared: JSON.stringify(body) };
}

/** How the request's body differs, in the ways that Pact's mock does not look for. */
export async function bodyFlaws(
  body: Body | undefined,
  request: RelayedRequest,
): Promise<string[]> {
  const sent = Buffer.from(request.body);
  if (body === undefined) {
    const line = `${request.method} ${maskSecrets(request.path)}`;
    return sent.length > 0 ? [`${line} has a body, and the interaction has none.`] : [];
  }
  if (body.declared !== undefined || sent.equals(body.bytes!)) return [];
  const wanted = body.type.startsWith(MULTIPART) && (await describeParts(body.type, body.bytes!));
  if (!wanted) return [`body: expected ${describeBytes(body.bytes!)}; got ${describeBytes(sent)}`];
  const parts = await describeParts(String(request.headers['content-type']), sent);
  if (parts === undefined) return ['body: expected a multipart form'];
  if (parts.join('\n') === wanted.join('\n')) return [];
  const shown = (lines: string[]): string => lines.map(maskSecrets).join(' ').slice(0, 1000);
  return [`body: expected the parts ${shown(wanted)}; got ${shown(parts) || 'none'}`];
}

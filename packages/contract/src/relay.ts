import { once } from 'node:events';
import {
  createServer,
  request as plainRequest,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type OutgoingHttpHeaders,
} from 'node:http';
import { request as secureRequest } from 'node:https';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface RelayedRequest {
  method: string;
  /** With its query. */
  path: string;
  /** Names are in lower case. A header that came in several lines is an array. */
  headers: IncomingHttpHeaders;
  body: Buffer | string;
}

export interface Reply {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Buffer | string;
}

export interface Relay {
  url: string;
  close(): Promise<void>;
}

/** Node's own `headers` joins some repeated headers, and drops others. */
function headersOf({ headersDistinct }: IncomingMessage): IncomingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headersDistinct).map(([name, lines = []]) => [
      name,
      lines.length === 1 ? lines[0] : lines,
    ]),
  );
}

/**
 * To HTTP, two lines of a header and one line with a comma are the same. To Pact they differ, so
 * this spells each header as `expected`, the headers of an interaction, does.
 */
export function spelledAs<Headers extends OutgoingHttpHeaders>(
  expected: Record<string, unknown>,
  headers: Headers,
): Headers {
  const spelled: OutgoingHttpHeaders = { ...headers };
  for (const [written, wanted] of Object.entries(expected)) {
    const name = written.toLowerCase();
    const [value, count] = [headers[name], [wanted].flat().length];
    if (value === undefined || name === 'set-cookie') continue;
    const lines = [value].flat().map(String);
    const items = lines.flatMap((line) => line.split(',').map((item) => item.trim()));
    if (count === 1) spelled[name] = lines.join(name === 'cookie' ? '; ' : ', ');
    else if (lines.length !== count && items.length === count) spelled[name] = items;
  }
  return spelled as Headers;
}

/** A loopback server that hands whole requests to `answer`. If that rejects, the caller is cut off. */
export async function openRelay(
  answer: (request: RelayedRequest) => Promise<Reply>,
): Promise<Relay> {
  const server = createServer({ noDelay: true }, (incoming, outgoing) => {
    const { method = 'GET', url: path = '/' } = incoming;
    buffer(incoming)
      .then((body) => answer({ method, path, headers: headersOf(incoming), body }))
      .then((reply) => outgoing.writeHead(reply.status, reply.headers).end(reply.body))
      .catch(() => outgoing.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

/** Sends the request on to `baseUrl`, never through a proxy. */
export async function forward(baseUrl: string, request: RelayedRequest): Promise<Reply> {
  const base = new URL(baseUrl);
  const { 'transfer-encoding': _chunked, 'content-length': length, ...headers } = request.headers;
  const size = Buffer.byteLength(request.body);
  const outgoing = (base.protocol === 'https:' ? secureRequest : plainRequest)(base, {
    method: request.method,
    path: base.pathname.replace(/\/$/, '') + request.path,
    headers: size > 0 || length !== undefined ? { ...headers, 'content-length': size } : headers,
    agent: false,
  });
  // A server may answer and hang up before it has read the body.
  outgoing.on('error', () => {});
  const [response] = (await once(outgoing.end(request.body), 'response')) as [IncomingMessage];
  const body = await buffer(response);
  return { status: response.statusCode!, headers: headersOf(response), body };
}

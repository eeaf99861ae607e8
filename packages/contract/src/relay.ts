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
  /** Names are in lower case. */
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

/** A loopback server that hands whole requests to `answer`. If that rejects, the caller is cut off. */
export async function openRelay(
  answer: (request: RelayedRequest) => Promise<Reply>,
): Promise<Relay> {
  const server = createServer({ noDelay: true }, (incoming, outgoing) => {
    const { method = 'GET', url: path = '/', headers } = incoming;
    buffer(incoming)
      .then((body) => answer({ method, path, headers, body }))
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
  const {
    host: _,
    'transfer-encoding': _chunked,
    'content-length': length,
    ...headers
  } = request.headers;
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
  return { status: response.statusCode!, headers: response.headers, body: await buffer(response) };
}

import { createServer, Server, type RequestListener } from 'node:http';
import { Server as SecureServer } from 'node:https';
import { Server as NetServer } from 'node:net';
import { inspect } from 'node:util';
import { messageOf } from '@kit/core';

type FetchHandler = (request: Request) => Response | Promise<Response>;
type NodeServer = Server | SecureServer;

/** Express, Fastify, Koa, a fetch handler, a Node listener or server, or a running service's URL. */
export type App =
  | string
  | URL
  | NodeServer
  | ((...args: Parameters<RequestListener>) => unknown)
  | FetchHandler
  | { fetch: FetchHandler }
  | { callback(): (...args: Parameters<RequestListener>) => unknown }
  | { ready(): PromiseLike<unknown>; server: NodeServer };

async function fromFetch(handler: FetchHandler): Promise<Server> {
  const { createRequestListener } = await import('@remix-run/node-fetch-server');
  const checked = async (request: Request): Promise<Response> => {
    const response = await handler(request);
    if (typeof response?.arrayBuffer === 'function') return response;
    throw new TypeError(
      `it gave ${inspect(response, { depth: -1 })} instead of a Response. ` +
        `serve() takes a function of fewer than two parameters for a fetch handler; ` +
        `if this one builds the app, call it first.`,
    );
  };
  const onError = (error: unknown): Response =>
    new Response(`The fetch handler failed: ${messageOf(error)}`, { status: 500 });
  return createServer(createRequestListener(checked, { onError }));
}

function fromListener(listener: (...args: Parameters<RequestListener>) => unknown): Server {
  return createServer((request, response) => {
    // A rejection stays unhandled, as it would in production, and so fails the run.
    void Promise.resolve(listener(request, response)).then((result) => {
      if (response.headersSent || !(result instanceof Object && 'bodyUsed' in result)) return;
      response.writeHead(500, { 'content-type': 'text/plain' });
      response.end('This is a fetch handler with two parameters. Write serve(t, { fetch: it }).');
    });
  });
}

/** A Node server that answers as `app` does. It need not listen: it is handed its connections. */
export async function serverOf(app: Exclude<App, string | URL>): Promise<NodeServer> {
  if (app instanceof Server || app instanceof SecureServer) return app;
  if (typeof app === 'function') {
    return app.length < 2 ? fromFetch(app as FetchHandler) : fromListener(app as RequestListener);
  }
  if (app instanceof NetServer) {
    throw new TypeError('serve() speaks HTTP/1.1 only. Give it an http.Server or an https.Server.');
  }
  if (typeof app === 'object' && app !== null) {
    if ('ready' in app && 'server' in app) {
      await app.ready();
      return serverOf(app.server);
    }
    if ('callback' in app) return fromListener(app.callback());
    if ('fetch' in app) return fromFetch((request) => app.fetch(request));
  }
  throw new TypeError(
    `serve() cannot serve ${inspect(app, { depth: 0 })}. Give it an Express, Fastify or Koa app, ` +
      `a fetch handler, an http.Server or a URL, and await it first if it is a promise.`,
  );
}

import {
  createServer,
  Server,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from 'node:http';
import { Server as SecureServer } from 'node:https';
import { Server as NetServer } from 'node:net';
import { setImmediate } from 'node:timers';
import { inspect } from 'node:util';
import { messageOf } from '@kit/core';
import { isEventStream } from './events.js';

type FetchHandler = (request: Request) => Response | Promise<Response>;
type NodeServer = Server | SecureServer;

interface NestApp {
  init(): Promise<unknown>;
  getHttpServer(): unknown;
  getHttpAdapter(): { getInstance(): unknown };
}

/** Express, Fastify, Koa, NestJS, Hono, a fetch handler, a Node listener or server, or a running service's URL. */
export type App =
  | string
  | URL
  | NodeServer
  | NestApp
  | ((...args: Parameters<RequestListener>) => unknown)
  | FetchHandler
  | { fetch: FetchHandler }
  | { callback(): (...args: Parameters<RequestListener>) => unknown }
  | { ready(): PromiseLike<unknown>; server: NodeServer };

type Bindings = { incoming: IncomingMessage; outgoing: ServerResponse };
type Handler = (request: Request, bindings: Bindings) => ReturnType<FetchHandler>;

async function fromFetch(handler: Handler): Promise<Server> {
  const { createRequestListener } = await import('@remix-run/node-fetch-server');
  const checked = async (request: Request, bindings: Bindings): Promise<Response> => {
    const response = await handler(request, bindings);
    if (typeof response?.arrayBuffer === 'function') return response;
    throw new TypeError(
      `it gave ${inspect(response, { depth: -1 })} instead of a Response. ` +
        `serve() takes a function of fewer than two parameters for a fetch handler; ` +
        `if this one builds the app, call it first.`,
    );
  };
  const onError = (error: unknown): Response =>
    new Response(`The fetch handler failed: ${messageOf(error)}`, { status: 500 });
  return createServer((incoming, outgoing) => {
    async function answer(request: Request): Promise<Response> {
      const response = await checked(request, { incoming, outgoing });
      // The headers would wait for the first event, and the test for them.
      if (isEventStream(response.headers.get('content-type') ?? '')) {
        setImmediate(() => outgoing.headersSent && outgoing.flushHeaders());
      }
      return response;
    }
    createRequestListener(answer, { onError })(incoming, outgoing);
  });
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

/** Two tests that start one app at the same time would otherwise add its routes twice. */
const initialised = new WeakMap<NestApp, Promise<unknown>>();

async function fromNest(app: NestApp): Promise<NodeServer> {
  if (!initialised.has(app)) initialised.set(app, app.init());
  await initialised.get(app);
  // Fastify, if that is the platform.
  await (app.getHttpAdapter().getInstance() as { ready?(): unknown }).ready?.();
  return serverOf(app.getHttpServer() as NodeServer);
}

/** A Node server that answers as `app` does. It need not listen: it is handed its connections. */
export async function serverOf(app: Exclude<App, string | URL>): Promise<NodeServer> {
  if (app instanceof Server || app instanceof SecureServer) return app;
  if (typeof app === 'function') {
    return app.length < 2
      ? fromFetch((request) => (app as FetchHandler)(request))
      : fromListener(app as RequestListener);
  }
  if (app instanceof NetServer) {
    throw new TypeError('serve() speaks HTTP/1.1 only. Give it an http.Server or an https.Server.');
  }
  if (typeof app === 'object' && app !== null) {
    if ('getHttpServer' in app) return fromNest(app);
    if ('createNestApplication' in app) {
      throw new TypeError('serve() got a testing module. Give it module.createNestApplication().');
    }
    if ('ready' in app && 'server' in app) {
      await app.ready();
      return serverOf(app.server);
    }
    if ('callback' in app) return fromListener(app.callback());
    // Hono's own server for Node passes these as `c.env`.
    if ('fetch' in app && 'routes' in app) {
      return fromFetch((request, bindings) => (app.fetch as Handler)(request, bindings));
    }
    if ('fetch' in app) return fromFetch((request) => app.fetch(request));
  }
  throw new TypeError(
    `serve() cannot serve ${inspect(app, { depth: 0 })}. Give it an Express, Fastify, Koa, NestJS or Hono app, ` +
      `a fetch handler, an http.Server or a URL, and await it first if it is a promise.`,
  );
}

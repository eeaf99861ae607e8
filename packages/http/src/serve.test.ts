import { once } from 'node:events';
import { Agent, createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Controller, Get, Module, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { describe, expect, test, vi } from 'vitest';
import { app } from '../test/app.js';
import { errorOf, standIn } from '../test/scope.js';
import { serve } from './index.js';

const listener = (request, response) =>
  response.setHeader('content-type', 'application/json').end(JSON.stringify({ url: request.url }));
const handler = (request) => Response.json({ url: new URL(request.url).pathname });

class Echo {
  echo(request) {
    return { url: request.url };
  }
}
class Root {}
Req()(Echo.prototype, 'echo', 0);
Get('echo/:n')(Echo.prototype, 'echo', Object.getOwnPropertyDescriptor(Echo.prototype, 'echo')!);
Controller()(Echo);
Module({ controllers: [Echo] })(Root);

const apps = {
  NestJS: await NestFactory.create(Root, { logger: false }),
  Hono: new Hono<any>().get('/echo/:n', (c) => c.json({ url: c.env.incoming.url })),
  Express: app,
  Fastify: Fastify().get('/echo/:n', async ({ url }) => ({ url })),
  Koa: new Koa().use((context) => void (context.body = { url: context.url })),
  'a fetch handler': handler,
  'an object with fetch': { fetch: handler },
  'a listener': listener,
  'an http.Server': createServer(listener),
};

describe.concurrent.for(['one test', 'another test'])('%s on a shared app', () => {
  test.for(Object.keys(apps))('%s answers fifty requests at once', async (name, t) => {
    const api = await serve(t, apps[name]);
    const paths = Array.from({ length: 50 }, (_, n) => `/echo/${n}`);
    const responses = await Promise.all(paths.map((path) => api.get(path).expect(200)));
    t.expect(responses.map(({ body }) => body.url)).toEqual(paths);
    t.expect(api.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  });
});

test('a URL keeps its base path, and its server stays up', async (t) => {
  const running = await serve(t, app);
  const scope = standIn(t);
  const api = await serve(scope, new URL(`${running.url}/echo/`));
  await api.get('/a').expectJson({ url: '/echo/a' });
  await scope.end();
  await running.get('/echo').expect(200);
});

test('the end of the test closes the listener and every socket', async (t) => {
  const scope = standIn(t);
  const api = await serve(scope, app);
  const port = Number(new URL(api.url).port);
  const held = connect(port, '127.0.0.1');
  held.write('GET /echo HTTP/1.1\r\nHost: a\r\n\r\n');
  await once(held, 'data');

  await Promise.all([scope.end(), once(held, 'close')]);
  await expect(once(connect(port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED');
  expect(() => api.get('/echo')).toThrow('after the test that owns this client had ended');
});

test('requests share a connection, unless the test brings an agent', async (t) => {
  const ports = new Set();
  const api = await serve(t, (request, response) => {
    ports.add(request.socket.remotePort);
    response.end();
  });
  for (let i = 0; i < 5; i++) await api.get('/');
  expect(ports.size).toBe(1);
  await api.get('/').agent(new Agent());
  expect(ports.size).toBe(2);
});

test('works under fake timers', async (t) => {
  vi.useFakeTimers();
  t.onTestFinished(() => void vi.useRealTimers());
  const api = await serve(t, handler);
  await api
    .with({ cookies: { a: '1' } })
    .get('/a')
    .expectJson({ url: '/a' });
});

test("keeps supertest's chain", async (t) => {
  const api = await serve(t, app);
  await api
    .get('/echo')
    .query({ a: ['1', 'b c'] })
    .expectJson({ url: '/echo?a=1&a=b%20c' });
  await api.put('/echo').type('form').send({ a: 1 }).expectJson({ method: 'PUT', body: 'a=1' });
  await api
    .post('/echo')
    .field('a', 'b')
    .attach('file', Buffer.from('content'), 'a.txt')
    .expectJson({ body: /name="a"[^]*filename="a.txt"[^]*content/ });
  await api.get('/cookie?line=a=1&next=/echo').expect(302).expect('location', '/echo');
  await api.get('/cookie?line=a=1&next=/echo').redirects(1).expectJson({ url: '/echo' });
  await api.head('/echo').expect(200);
  expect(await text(api.get('/users/me').pipe(new PassThrough()))).toContain('log in first');
  expect(await new Promise((done) => void api.get('/echo').expect(404, done))).toBeInstanceOf(
    Error,
  );
});

describe('an outcome that the test never saw fails it', () => {
  test('a request that was never awaited', async (t) => {
    const scope = standIn(t);
    const api = await serve(scope, app);
    void api.get('/users/me?token=abc').expect(200);
    const error = await errorOf(scope.end());
    expect(error.message).toMatch(/^GET \/users\/me\?token=\*\*\* was built but never awaited/);
    expect(error.stack.split('\n')[2]).toContain('serve.test.ts');
  });

  test.fails('also with the real context', async (t) => {
    void (await serve(t, app)).get('/echo').expect(200);
  });

  test('a request that is still running', async (t) => {
    const scope = standIn(t);
    void (await serve(scope, app)).get('/never').then(() => {});
    await expect(scope.end()).rejects.toThrow('GET /never was still running');
  });

  test('end() without a callback', async (t) => {
    const scope = standIn(t);
    const request = (await serve(scope, app)).get('/echo').expect(404).end();
    await once(request, 'response');
    await new Promise(setImmediate);
    await expect(scope.end()).rejects.toThrow('expected 404');
  });

  test('checks that cannot run are refused', async (t) => {
    const api = await serve(t, app);
    expect(() => api.get('/echo').expect(200).pipe(new PassThrough())).toThrow('skips every check');
    const request = api.get('/echo');
    await request;
    expect(() => request.expect(404)).toThrow('already sent');
  });

  test('but a request may be aborted', async (t) => {
    const scope = standIn(t);
    void (await serve(scope, app)).get('/never').abort();
    await expect(scope.end()).resolves.toBeUndefined();
  });
});

describe('bad input', () => {
  test.for([
    [undefined, 'cannot serve undefined'],
    [Promise.resolve(app), 'await it first'],
    ['localhost:3000', 'not the URL of a service'],
    ['http://127.0.0.1/?a=1', 'without a query'],
    [createHttp2Server(), 'HTTP/1.1 only'],
  ])('app %#', async ([given, message], t) => {
    await expect(serve(t, given as any)).rejects.toThrow(message as string);
  });

  test('no context, and a path without a slash', async (t) => {
    await expect((serve as any)(app)).rejects.toThrow("needs the test's context");
    const api = await serve(t, app);
    expect(() => api.get('users')).toThrow('starts with "/"');
  });

  test('a function of the wrong shape', async (t) => {
    await (await serve(t, (() => app) as any)).get('/').expect(500, /call it first/);
    await (
      await serve(t, (_request, _env) => new Response())
    )
      .get('/')
      .expect(500, /{ fetch: it }/);
  });
});

test('a failure that the callback of end() cannot see fails the test', async (t) => {
  const scope = standIn(t);
  const api = await serve(scope, app);
  const failing = () => api.get('/echo').expect(500);
  const heard = await new Promise((resolve) => void failing().end((...args) => resolve(args[0])));
  expect(heard).toBeInstanceOf(Error);
  await new Promise<void>(
    (resolve) =>
      void api
        .get('/echo')
        .expect(404)
        .end(() => resolve()),
  );
  await expect(scope.end()).rejects.toThrow('404');
});

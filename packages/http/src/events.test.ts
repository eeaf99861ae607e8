import { EventEmitter, once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { expect, test } from 'vitest';
import { app } from '../test/app.js';
import { standIn } from '../test/scope.js';
import { serve } from './index.js';

const HEADERS = { 'content-type': 'text/event-stream' };
const sending = (text: string) => (_request, response) =>
  response.writeHead(200, HEADERS).write(text);

const room = new EventEmitter();
const chat = new Hono()
  .post('/say', async (c) => (room.emit('said', await c.req.text()), c.body(null, 204)))
  .get('/feed', (c) =>
    streamSSE(c, async (stream) => {
      const [data] = await once(room, 'said');
      await stream.writeSSE({ event: 'said', data });
      await once(room, 'said');
    }),
  );

test('reads a stream event by event', async (t) => {
  const api = await serve(t, chat);
  const events = await api.get('/feed').expect(200).events();

  await api.post('/say').send('hello').expect(204);
  expect(await events.next()).toEqual({ event: 'said', data: 'hello' });
});

test('a loop ends with the stream, and next() then fails', async (t) => {
  const text = ': hi\r\nid: 1\r\ndata: é\r\ndata: b\r\n\r\ndata: c\n\ndata: cut off';
  const api = await serve(t, (_request, response) =>
    response.writeHead(200, { ...HEADERS, 'content-encoding': 'gzip' }).end(gzipSync(text)),
  );
  const [events, all] = [await api.get('/').events(), [] as unknown[]];
  for await (const event of events) all.push(event);
  expect(all).toEqual([
    { event: 'message', id: '1', data: 'é\nb' },
    { event: 'message', id: '1', data: 'c' },
  ]);
  await expect(events.next()).rejects.toThrow('The stream ended before event 3.');
});

test('silence, a broken connection and another kind of answer fail', async (t) => {
  const silent = await (await serve(t, sending(':\n'))).get('/').events({ timeout: 20 });
  await expect(silent.next()).rejects.toThrow(/200 OK\nEvent 1 did not come within 20 ms/);

  let socket;
  const api = await serve(
    t,
    (request, response) => ((socket = request.socket), sending(':\n')(request, response)),
  );
  const broken = await api.get('/').events();
  socket.destroy();
  await expect(broken[Symbol.asyncIterator]().next()).rejects.toThrow('The stream broke off');

  await expect((await serve(t, app)).get('/users/me').events()).rejects.toThrow(
    /Content-Type is application\/json[^]*log in first/,
  );
});

test('the end of the test hangs up, and fails a wait that nobody awaited', async (t) => {
  let closed: Promise<unknown> | undefined;
  const { url } = await serve(t, (request, response) => {
    closed = once(response, 'close');
    sending(':\n')(request, response);
  });
  const scope = standIn(t);
  void (await (await serve(scope, url)).get('/').events()).next();
  await expect(scope.end()).rejects.toThrow('GET / was still running');
  await closed;
});

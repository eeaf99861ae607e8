import { exec } from 'node:child_process';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { errorOf } from '../test/scope.js';
import { serve, type Api } from './index.js';

const requests: Record<string, (api: Api) => any> = {
  'a query': (api) => api.get("/a/../b?c[]=it's").query({ token: 'abc', d: '$HOME' }),
  'JSON with a secret': (api) => api.put('/').send({ a: `'"$(b)\`c\`\\ é\n`, password: 'abc' }),
  'a form': (api) => api.post('/').type('form').send({ a: '@b c', password: 'abc' }),
  'an upload': (api) =>
    api
      .post('/')
      .field('password', 'abc')
      .attach('f', Buffer.from([0, 255, 10, 37]), 'a.bin'),
  'bytes of no type': (api) => api.patch('/').send(Buffer.from('-a\n')),
  'odd headers': (api) => api.with({ bearer: 'abc' }).delete('/').set({ a: '', b: "it's" }),
  HEAD: (api) => api.head('/'),
};

test.for(Object.entries(requests))('real curl repeats %s', async ([, build], t) => {
  const seen: unknown[] = [];
  const api = await serve(t, async (request, response) => {
    const {
      accept: _a,
      connection: _c,
      'user-agent': _u,
      'accept-encoding': _e,
      ...headers
    } = request.headers;
    seen.push([request.method, request.url, headers, await buffer(request)]);
    response.end();
  });
  const line = (await errorOf(build(api).expect(404))).message.split('\n').at(-1);
  const secrets = { SECRET_TOKEN: 'abc', SECRET_PASSWORD: 'abc', SECRET_AUTHORIZATION: 'abc' };
  await promisify(exec)(line, { env: { PATH: process.env.PATH, ...secrets } });
  expect(seen).toEqual([seen[0], seen[0]]);
});

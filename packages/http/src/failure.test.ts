import { inspect } from 'node:util';
import supertest from 'supertest';
import { expect, test, vi } from 'vitest';
import { app } from '../test/app.js';
import { errorOf, standIn } from '../test/scope.js';
import { serve } from './index.js';
import { CheckedRequest } from './request.js';

test('shows the request, the answer, the difference and a curl line', async (t) => {
  const api = await serve(t, app);
  const alice = api.with({ bearer: 'token-of-Alice' });
  const { message } = await errorOf(alice.get('/users/me').expectJson({ name: 'Bob' }));
  expect(message.replaceAll(api.url, 'URL')).toBe(
    [
      'GET URL/users/me answered 200 OK',
      'The JSON differs:',
      '  $.name: expected "Bob", got "Alice"',
      'Response body (application/json; charset=utf-8):',
      '  {"id":1,"name":"Alice","roles":["admin"]}',
      'Repeat it, with the SECRET_ variables set:',
      `  curl -i -X GET URL/users/me -H 'authorization: Bearer '"$SECRET_AUTHORIZATION" --compressed`,
    ].join('\n'),
  );
});

test('points at the line of the check that failed', async (t) => {
  const request = (await serve(t, app)).get('/echo').expect(200);
  const lineOf = (error) =>
    /failure\.test\.ts:(\d+)/.exec(
      error.stack.split('\n').find((line) => line.startsWith('    at')),
    )![1];
  const [error, here] = [await errorOf(request.expect(404)), new Error()];
  expect(lineOf(error)).toBe(lineOf(here));
});

test('no secret shows anywhere in the error, even when it is echoed', async (t) => {
  const user = (await serve(t, app)).with({
    bearer: 'hidden-1',
    cookies: { sid: 'hidden-2' },
    headers: { 'x-api-key': 'hidden-3' },
  });
  const echo = user.post('/echo?access_token=hidden-4').send({ password: 'hidden-5' });
  expect(inspect(await errorOf(echo.expect({ a: 1 })), { depth: 9 })).not.toContain('hidden');
  const login = user.post('/login').send({ name: 'Alice' });
  expect(inspect(await errorOf(login.expect({ a: 1 })), { depth: 9 })).not.toContain('token-of');
});

test('shows the hops of a redirect', async (t) => {
  const request = (await serve(t, app)).get('/cookie?line=a&next=/users/me').redirects(1);
  await expect(request.expect(200)).rejects.toThrow(
    /users\/me answered 401.*\n {2}after GET .* 302/,
  );
});

test('shows broken JSON, and cuts a long body', async (t) => {
  const api = await serve(t, app);
  await expect(api.post('/reply').type('json').send('{oops')).rejects.toThrow(
    /200 OK[^]*\n {2}{oops/,
  );
  const long = await serve(t, () => new Response('x'.repeat(5000)));
  await expect(long.get('/').expect(404)).rejects.toThrow('x… (3000 more characters)');
});

test('a refused connection and a timeout name the request', async (t) => {
  const scope = standIn(t);
  const { url } = await serve(scope, app);
  await scope.end();
  await expect((await serve(t, url)).get('/a')).rejects.toThrow(/\/a got no answer\nECONNREFUSED/);

  const error = await errorOf((await serve(t, app)).get('/never').timeout(20));
  expect(error).toMatchObject({
    code: 'ECONNABORTED',
    message: expect.stringMatching(/\/never got no answer\nTimeout of 20ms[^]*curl/),
  });
});

test('KIT_HTTP_LOG prints every exchange, masked', async (t) => {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
  t.onTestFinished(() => void (printed.mockRestore(), vi.unstubAllEnvs()));
  const user = (await serve(t, app)).with({ bearer: 'hidden-1', cookies: { sid: 'hidden-2' } });
  vi.stubEnv('KIT_HTTP_LOG', '');
  await user.get('/echo');
  vi.stubEnv('KIT_HTTP_LOG', '1');
  await user.get('/cookie?line=a=1&next=/echo').redirects(1);
  await user.post('/reply?token=hidden-3').send({ password: 'hidden-4', totalTokens: 3 });

  const texts = printed.mock.calls.flat();
  expect(texts.map((text) => /answered \d+/.exec(text)![0].slice(-3))).toEqual([
    '302',
    '200',
    '200',
  ]);
  expect(texts[2]).toMatch(
    /^POST [^]*> authorization: Bearer \*{3}[^]*"totalTokens":3}\n< [^]*"totalTokens":3}$/,
  );
  expect(texts.join()).not.toContain('hidden');
});

test('a superagent that goes around request() fails loudly', async (t) => {
  const bypass = vi
    .spyOn(CheckedRequest.prototype, 'request')
    .mockImplementation((supertest.Test.prototype as any).request);
  t.onTestFinished(() => bypass.mockRestore());
  await expect((await serve(t, app)).get('/echo')).rejects.toThrow('Upgrade @kit/http');
});

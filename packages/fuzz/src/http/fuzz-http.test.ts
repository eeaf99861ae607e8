import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { serve } from '@kit/http';
import { expect, test, vi, type TestContext } from 'vitest';
import { CORPUS, sandbox } from '../../test/sandbox.js';
import { fuzzHttp, type FuzzHttpOptions } from '../index.js';

vi.setConfig({ testTimeout: 60_000 });

type Handler = (body: any, request: IncomingMessage, response: ServerResponse) => unknown;

/** A service that answers 400 to broken JSON, 500 if `handle` throws, and else what it gives. */
async function service(t: TestContext, handle: Handler) {
  const listener = async (request: IncomingMessage, response: ServerResponse) => {
    let status: any = 400;
    let body: any;
    try {
      const source = await text(request);
      body = source === '' ? undefined : JSON.parse(source);
      status = 500;
      status = (await handle(body, request, response)) ?? 200;
    } catch (error) {
      body = String(error);
    }
    response.writeHead(status).end(status === 500 ? body : '');
  };
  return (await serve(t, listener)).url;
}

const users = {
  method: 'POST',
  path: '/users',
  examples: [{ name: 'Alice', tags: ['a'], age: 30 }],
};

test('a handler that crashes on null is found, shrunk, saved and replayed', async (t) => {
  const { fail, run, saved, printed } = sandbox(t);
  let isFixed = false;
  const url = await service(t, (body) => {
    if (body?.name === undefined || (isFixed && body.name === null)) return 422;
    return body.name.length > 0 ? 201 : 422;
  });
  const options = { ...users, headers: { Authorization: 'Bearer hunter2' } };

  const { message } = await fail((t) => fuzzHttp(t, url, options));
  expect(message).toContain('POST /users answered 500: TypeError: Cannot read properties of null');
  expect(message).toContain(
    `curl -i -X POST ${url}/users -H 'authorization: Bearer '"$SECRET_AUTHORIZATION" -H 'content-type: application/json' --data-raw '{"name":null}'`,
  );
  expect(saved()).toEqual([{ body: '{"name":null}' }]);
  expect((await fail((t) => fuzzHttp(t, url, options))).message).toMatch(/^The saved failure/);

  isFixed = true;
  const { statuses } = await run((t) => fuzzHttp(t, url, options));
  expect(Object.keys(statuses)).toEqual(['201', '400', '422']);
  expect(printed.join()).toMatch(/^fuzzHttp POST \/users: 201 ×\d+, 400 ×\d+, 422 ×\d+$/);
});

test.for<[string, (body: any) => unknown, unknown]>([
  ['NUL', (body) => body?.name?.includes?.('\0'), '{"name":"\\u0000"}'],
  ['half a surrogate', (body) => body?.name?.isWellFormed?.() === false, '{"name":"\\ud800"}'],
  [
    'a long string',
    (body) => body?.name?.length > 5000,
    { $text: ['{"name":"', ['a', 5001], '"}'] },
  ],
  [
    'a large number',
    (body) => typeof body?.age === 'number' && body.age >= 2 ** 31,
    '{"age":2147483648}',
  ],
  ['a missing field', (body) => body?.age && !body.tags, '{"age":30}'],
  ['an extra field', (body) => body?.id, '{"id":-1}'],
  ['a wrong item', (body) => body?.tags?.[0] === false, '{"tags":[false]}'],
])('finds a crash on %s', async ([, isBad, body], t) => {
  const { fail, saved } = sandbox(t);
  const url = await service(t, (body) => (isBad(body) ? 503 : 200));
  await fail((t) => fuzzHttp(t, url, users));
  expect(saved()).toEqual([{ body }]);
});

test('finds a crash on broken JSON', async (t) => {
  const { fail, saved } = sandbox(t);
  const { url } = await serve(t, async (request: Request) => {
    const source = await request.text();
    const isCut = source.startsWith('{') && !source.endsWith('}');
    return new Response(null, { status: isCut ? 500 : 200 });
  });
  await fail((t) => fuzzHttp(t, url, users));
  expect(saved()).toEqual([{ body: '{' }]);
});

test.for<[(url: string) => unknown, object]>([
  [(url) => void decodeURIComponent(url), { params: { id: '%' } }],
  [(url) => (url.includes('limit=-') ? 500 : 200), { params: { id: '7' }, query: 'limit=-' }],
])('changes path and query values (%#)', async ([handle, request], t) => {
  const { fail, saved } = sandbox(t);
  const url = await service(t, (_, { url }) =>
    url!.startsWith('/v1/users/') ? handle(url!) : 404,
  );
  const route = {
    method: 'get',
    path: '/users/:id',
    params: { id: 7 },
    query: { limit: 1, a: ['b'] },
  };
  await fail((t) => fuzzHttp(t, `${url}/v1/`, route));
  expect(saved()).toEqual([request]);
});

test.for<[string, (response: ServerResponse) => unknown]>([
  ['gave no full answer in 1000 ms', () => {}],
  ['dropped the connection', (response) => response.destroy()],
  ['dropped the connection', (response) => response.write('{', () => response.destroy())],
])('fails when the server %s (%#)', async ([problem, misbehave], t) => {
  const url = await service(t, (body, _, response) =>
    body === null ? new Promise(() => misbehave(response)) : 200,
  );
  const { message } = await sandbox(t).fail((t) => fuzzHttp(t, url, { ...users, timeout: '1s' }));
  expect(message).toMatch(new RegExp(`${problem}.*\ncurl .* null\n`));
});

test('a server that dies leaves the request that killed it', async (t) => {
  const { fail, saved } = sandbox(t);
  const server = createServer((request, response) => {
    void text(request).then((body) =>
      body.includes('"age":null') ? server.close().closeAllConnections() : response.end(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as any).port}`;

  expect((await fail((t) => fuzzHttp(t, url, users))).message).toContain(
    'stopped: fuzzHttp() cannot connect',
  );
  expect(saved()).toEqual([{ body: '{"name":"Alice","tags":["a"],"age":null}' }]);
});

test.for([302, 400, 401, 404, 415])(
  'an example must not get %d, unless that is expected',
  async (status, t) => {
    const { fail, run } = sandbox(t);
    const url = await service(t, (body) => (body === 1 ? 200 : status));
    const route = { ...users, examples: [1, 2], runs: 0 };
    const { message } = await fail((t) => fuzzHttp(t, url, route));
    expect(message).toContain(
      `answered example 2 with ${status}, not 2xx, so the handler was not tested`,
    );
    await run((t) => fuzzHttp(t, url, { ...route, status: [200, status] }));
  },
);

test.for<[string, (count: number) => number]>([
  ['A rate limit turned away', (count) => (count % 50 < 40 ? 201 : 429)],
  ['now answers its first example with 401', (count) => (count < 400 ? 201 : 401)],
  ['now answers its first example with 302', (count) => (count < 400 ? 201 : 302)],
  ['now answers its first example with 400', (count) => (count < 50 ? 201 : 400)],
  ['Only 1 of', (count) => (count < 2 ? 201 : 422)],
])('fails with "%s"', async ([problem, statusOf], t) => {
  let count = 0;
  const url = await service(t, () => statusOf(count++));
  expect((await sandbox(t).fail((t) => fuzzHttp(t, url, users))).message).toContain(problem);
});

test('says so when the example has become a duplicate, but other requests still succeed', async (t) => {
  const { run, printed } = sandbox(t);
  const names = new Set();
  const url = await service(t, (body) => (names.size < names.add(body?.name).size ? 201 : 409));
  await run((t) => fuzzHttp(t, url, users));
  expect(printed.join()).toContain('now answers its first example with 409');
});

test('sends a form as a form', async (t) => {
  const { fail, saved } = sandbox(t);
  const bodies: string[] = [];
  const { url } = await serve(t, async (request: Request) => {
    bodies.push(await request.text());
    return new Response(null, {
      status: new URLSearchParams(bodies.at(-1)).get('name') === '' ? 500 : 200,
    });
  });
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded; charset=utf-8' };
  const examples = [{ name: 'A&é', tags: ['a', 'b'], home: { zip: 1 } }];
  await fail((t) => fuzzHttp(t, url, { ...users, examples, headers }));
  expect(bodies[0]).toBe('name=A%26%C3%A9&tags=a&tags=b&home%5Bzip%5D=1');
  expect(saved()).toEqual([{ body: 'name=' }]);
});

test('sends each field of a wide body as null, and leaves each out', async (t) => {
  const names = Array.from({ length: 60 }, (_, n) => `f${n}`);
  const seen = new Set<string>();
  const url = await service(t, (body) => {
    const odd = names.filter((name) => body?.[name] !== 'a');
    if (odd.length === 1 && !body[odd[0]!]) seen.add(`${odd[0]} ${body[odd[0]!]}`);
  });
  const examples = [Object.fromEntries(names.map((name) => [name, 'a']))];
  await sandbox(t).run((t) => fuzzHttp(t, url, { ...users, examples, runs: 0 }));
  expect(
    names.filter((name) => !seen.has(`${name} null`) || !seen.has(`${name} undefined`)),
  ).toEqual([]);
});

test('shrinking keeps to one server error, and reports another beside it', async (t) => {
  const { fail, saved } = sandbox(t);
  const url = await service(t, (body) => {
    if (body?.name === null)
      throw new Error(body.age ? `Too old: ${JSON.stringify(body)}` : 'Ageless');
  });
  const { message } = await fail((t) => fuzzHttp(t, url, users));
  expect(message).toMatch(/Too old: {"name":null,"age":30}[^]*different failure[^]*Ageless/);
  expect(saved()).toHaveLength(2);
});

test('a route that uses up its data needs a set-up for each request', async (t) => {
  const { fail, run } = sandbox(t);
  const tokens = new Set(['0']);
  const url = await service(t, (_, { headers }) =>
    tokens.delete(headers.token as string) ? 204 : 401,
  );
  const route = { method: 'DELETE', path: '/me', headers: { token: '0' }, runs: 5 };
  expect((await fail((t) => fuzzHttp(t, url, route))).message).toContain(
    'Only 0 of 14 changed requests',
  );

  const logIn = () => (tokens.add('1'), { url, headers: { Token: '1' } });
  expect(await run((t) => fuzzHttp(t, logIn, route))).toEqual({ statuses: { 204: 15 } });
});

test('sends to a host other than loopback only if it is named', async (t) => {
  const { fail, run } = sandbox(t);
  let requests = 0;
  // Not a loopback name, but it leads to this test's own server.
  const url = (await service(t, () => void requests++)).replace('127.0.0.1', '0.0.0.0');
  const route = { method: 'GET', path: '/', runs: 0 };
  for (const target of [url, () => url]) {
    expect((await fail((t) => fuzzHttp(t, target, route))).message).toContain('loopback only');
  }
  expect(requests).toBe(0);
  await run((t) => fuzzHttp(t, url, { ...route, allowHost: '0.0.0.0' }));
  expect(requests).toBe(11);
});

test.for<[Partial<FuzzHttpOptions>, string]>([
  [{ method: 'SEND' }, 'needs a method'],
  [{ path: '/a?b=1' }, 'A query goes in { query }'],
  [{ path: '/:id' }, 'a value in params.id'],
  [{ path: '/users/{id}' }, 'Write :id in the path'],
  [{ status: 500 }, 'a status from 200 to 499'],
  [{ headers: { 'content-type': 'multipart/form-data' } }, 'cannot send multipart'],
  [{ examples: [new URLSearchParams('a=1')] }, 'a form as a plain object'],
  [{ examples: [] }, 'one or more bodies'],
  [{ examples: [undefined] }, 'takes JSON as examples'],
  [{ examples: [Array(2000).fill(1)] }, 'up to 1,000 values'],
  [{ headers: { a: '\n' } }, 'cannot make this request'],
])('refuses bad options (%#)', async ([options, problem], t) => {
  const url = await service(t, () => 200);
  const { fail, saved } = sandbox(t);
  expect((await fail((t) => fuzzHttp(t, url, { ...users, ...options }))).message).toContain(
    problem,
  );
  expect(saved()).toEqual([]);
});

test('refuses a saved value that is no request', async (t) => {
  const { fail, write } = sandbox(t);
  write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": {"url": "/"}}');
  const url = await service(t, () => 200);
  expect((await fail((t) => fuzzHttp(t, url, users))).message).toContain(
    'a.json: it is not a request',
  );
});

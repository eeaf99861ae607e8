import { describe, expect, test } from 'vitest';
import { errorOf, standIn } from '../../test/scope.js';
import { contract, match } from '../index.js';
import { recordingsIn } from '../pacts/recording.js';

const users = contract({ consumer: 'orders', provider: 'users' });
const recorded = (scope) => recordingsIn(scope.task.meta).map(({ interaction }) => interaction);
const ping = { request: { method: 'GET', path: '/ping' }, response: { status: 204 } };
const create = {
  request: {
    method: 'post',
    path: '/users',
    query: { tag: ['a', 'b'], dry: false },
    headers: { 'X-Id': match.regex(/\d+/, '1') },
    body: { name: match.string('Alice') },
  },
  response: { status: 201, headers: { Location: '/users/1' }, body: { id: match.integer(1) } },
};
const post = (url, { body = { name: 'Bob' }, query = 'tag=a&tag=b&dry=false', id = '22' } = {}) =>
  fetch(`${url}/users?${query}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-id': id },
    body: JSON.stringify(body),
  });

test('records an interaction under the name of its test, and gives the result', async () => {
  const scope = standIn('creates a user');
  const given = ['no users', { name: 'a plan exists', params: { seats: 2 } }];
  const result = await users.http(scope, { given, ...create }, async (url) => {
    const response = await post(url);
    return [response.status, response.headers.get('location'), await response.json()];
  });

  expect(result).toEqual([201, '/users/1', { id: 1 }]);
  expect(recorded(scope)).toMatchObject([
    {
      description: 'creates a user',
      providerStates: [{ name: 'no users' }, { name: 'a plan exists', params: { seats: 2 } }],
      request: { method: 'POST', query: { tag: ['a', 'b'], dry: ['false'] } },
      response: { matchingRules: { body: { '$.id': { matchers: [{ match: 'integer' }] } } } },
    },
  ]);
});

test.for([
  ['missing', async () => {}, 'POST /users was never sent.'],
  [
    'extra',
    (url) => Promise.all([post(url), fetch(`${url}/other`)]),
    'GET /other was not expected.',
  ],
  ['repeated', (url) => Promise.all([post(url), post(url)]), 'sent more than once'],
  [
    'different in its body',
    (url) => post(url, { body: { name: 1 } }),
    '$.name: Expected 1 (Integer) to be the same type',
  ],
  ['different in its query', (url) => post(url, { query: 'tag=a&tag=b' }), "query parameter 'dry'"],
  ['different in a header', (url) => post(url, { id: 'x' }), "header 'X-Id'"],
] as const)('a request that is %s fails, and is not recorded', async ([, call, message]) => {
  const scope = standIn();
  await expect(users.http(scope, create, call)).rejects.toThrow(message);
  expect(recorded(scope)).toEqual([]);
});

test("a mismatch comes before the client's own error, with a diff and the test's line", async () => {
  const error = await errorOf(
    users.http(standIn(), create, async (url) => {
      throw new Error(
        `status ${(await post(url, { body: { fullName: 'A', password: 'abc' } })).status}`,
      );
    }),
  );
  expect(error).toMatchObject({
    message: expect.stringMatching(/differ from the contract:\n.*fullName[^]*threw: status 500/),
    expected: 'POST /users?tag=a&tag=b&dry=false\n{\n  "name": "Alice"\n}',
    actual: 'POST /users?tag=a&tag=b&dry=false\n{\n  "fullName": "A",\n  "password": "***"\n}',
    stack: expect.stringMatching(/right\.\n.*contract\.integration\.test\.ts/),
  });
});

test('a matcher under the key "*" is refused, as it would loosen the keys beside it', async () => {
  const body = { roles: { '*': match.string('read'), admin: 'write' } };
  const interaction = { ...ping, response: { status: 200, body } };
  await expect(users.http(standIn(), interaction, (url) => fetch(`${url}/ping`))).rejects.toThrow(
    'under the key "*" at response.body.roles',
  );
});

test('a failed assertion comes through as it is', async () => {
  const [scope, error] = [standIn(), new Error('wrong')];
  const call = (url) => fetch(`${url}/ping`).then(() => Promise.reject(error));
  await expect(users.http(scope, ping, call)).rejects.toBe(error);
  expect(recorded(scope)).toEqual([]);
});

test('a body that the interaction leaves out fails', async () => {
  const bare = { request: { method: 'POST', path: '/a' }, response: { status: 204 } };
  const call = (url) => fetch(`${url}/a`, { method: 'POST', body: 'x' });
  await expect(users.http(standIn(), bare, call)).rejects.toThrow('has a body');
  const both = [bare, { ...create, description: 'create' }];
  await expect(
    users.http(standIn(), both, (url) => Promise.all([call(url), post(url)])),
  ).rejects.toThrow('POST /a has a body');
});

test('text is compared by its content', async () => {
  const csv = { 'Content-Type': 'text/csv' };
  const text = {
    request: { method: 'PUT', path: '/a', body: 'one' },
    response: { status: 200, headers: csv, body: 'a,b' },
  };
  const send = (body) => async (url) => (await fetch(`${url}/a`, { method: 'PUT', body })).text();
  const scope = standIn();
  expect(await users.http(scope, text, send('one'))).toBe('a,b');
  expect(recorded(scope)).toMatchObject([
    { response: { body: { content: 'a,b', contentType: 'text/csv' } } },
  ]);
  await expect(users.http(standIn(), text, send('two'))).rejects.toThrow('differ');
});

test('matchers work in JSON of another media type', async () => {
  const headers = { 'Content-Type': 'application/problem+json' };
  const interaction = {
    ...ping,
    response: { status: 400, headers, body: { id: match.integer(1) } },
  };
  const call = async (url) => (await fetch(`${url}/ping`)).json();
  expect(await users.http(standIn(), interaction, call)).toEqual({ id: 1 });
});

test('one call may make several requests', async () => {
  const scope = standIn();
  await users.http(scope, [ping, { description: 'create', ...create }], async (url) => [
    await fetch(`${url}/ping`),
    await post(url),
  ]);
  expect(
    recorded(scope)
      .map(({ description }) => description)
      .sort(),
  ).toEqual(['a test', 'create']);
});

test.concurrent.for([1, 2, 3, 4])('test %i has a mock of its own', async (n, t) => {
  const interaction = { ...ping, response: { status: 200, body: { n } } };
  const call = async (url) => (await fetch(`${url}/ping`)).json();
  t.expect(await users.http(standIn(), interaction, call)).toEqual({ n });
});

describe('equal requests', () => {
  const polling = [202, 202, 200].map((status, n) => ({
    description: `poll ${n}`,
    request: ping.request,
    response: { status },
  }));
  const poll = (times) => async (url) => {
    const statuses: number[] = [];
    while (statuses.length < times) statuses.push((await fetch(`${url}/ping`)).status);
    return statuses;
  };

  test('are answered in order, and each is required once', async () => {
    expect(await users.http(standIn(), polling, poll(3))).toEqual([202, 202, 200]);
    await expect(users.http(standIn(), polling, poll(2))).rejects.toThrow(
      'GET /ping was never sent for "poll 2".',
    );
    await expect(users.http(standIn(), polling, poll(4))).rejects.toThrow('sent more than once');
  });

  test('but for a header go to the interaction that names it', async () => {
    const request = { ...ping.request, headers: { authorization: 'a' } };
    const both = [polling[0]!, { description: 'logged in', request, response: { status: 200 } }];
    const send =
      (...all) =>
      async (url) => {
        const statuses: number[] = [];
        for (const headers of all) statuses.push((await fetch(`${url}/ping`, { headers })).status);
        return statuses;
      };
    expect(await users.http(standIn(), both, send(request.headers, {}))).toEqual([200, 202]);
    await expect(
      users.http(standIn(), both, send(request.headers, request.headers)),
    ).rejects.toThrow('never sent');
  });
});

const lower = (example) => match.regex(/^[a-z/]+$/, example);
test.for<[object, object]>([
  [{}, { body: { list: match.eachLike({ state: lower('OPEN') }) } }],
  [{}, { headers: { 'x-state': lower('OPEN') } }],
  [{}, { headers: { 'content-type': 'text/plain' }, body: lower('OPEN') }],
  [{ query: { state: lower('OPEN') } }, {}],
  [{ path: lower('/OPEN') }, {}],
  [{ body: match.arrayContaining(lower('a'), match.date('yyyy', 'OPEN')) }, {}],
  [{}, { body: { price: match.decimal(1) } }],
])('refuses example %# that breaks its own matcher', async ([request, response]) => {
  const interaction = {
    request: { ...ping.request, ...request },
    response: { status: 200, ...response },
  };
  await expect(users.http(standIn(), interaction, () => {})).rejects.toThrow(
    'breaks its own matcher',
  );
});

test("refuses a message's example that breaks its own matcher", async () => {
  const interaction = { body: {}, metadata: { topic: lower('OPEN') } };
  await expect(users.message(standIn(), interaction, () => {})).rejects.toThrow(
    /own matcher:\n.*OPEN/,
  );
});

test('a link to the mock leads to the URL that the client was given', async () => {
  const linked = { ...ping, response: { status: 200, body: { next: match.url(['ping']) } } };
  await users.http(standIn(), linked, async (url) => {
    expect(await (await fetch(`${url}/ping`)).json()).toEqual({ next: `${url}/ping` });
  });
});

test('a message reaches its handler as an example', async () => {
  const scope = standIn('deleted');
  const interaction = {
    given: 'a user',
    body: { id: match.integer(1) },
    metadata: { topic: 'users' },
  };
  expect(await users.message(scope, interaction, (message) => message)).toEqual({
    body: { id: 1 },
    metadata: { topic: 'users' },
  });
  await expect(
    users.message(scope, { body: { a: 1 } }, () => Promise.reject(new Error('no'))),
  ).rejects.toThrow('no');
  expect(recorded(scope)).toMatchObject([
    { type: 'Asynchronous/Messages', description: 'deleted', providerStates: [{ name: 'a user' }] },
  ]);
});

test('an interaction that was not awaited fails the test', async () => {
  const scope = standIn();
  const running = users.http(scope, ping, (url) => fetch(`${url}/ping`));
  await expect(scope.end()).rejects.toThrow('Await it');
  await running;
});

describe('the same description and states', () => {
  const send = (scope, n, given = 'a') =>
    users.message(scope, { description: 'd', given, body: { n } }, () => n);

  test('must have the same content', async () => {
    const file = {};
    await send(standIn('first', file), 1);
    await send(standIn('the same', file), 1);
    await send(standIn('another state', file), 2, 'b');
    await expect(send(standIn('second', file), 2)).rejects.toThrow(
      'differ: "d, given a"\n  in first\n  in second',
    );
  });

  test('but a retry starts anew', async () => {
    const scope = standIn();
    await send(scope, 1);
    scope.task.result = { retryCount: 1 };
    await send(scope, 2);
    expect(recorded(scope)).toMatchObject([{ contents: { content: { n: 2 } } }]);
  });
});

const circular: any = {};
circular.self = circular;

test.for<[any, string]>([
  [{ ...ping, state: 'a' }, 'no option "state"'],
  [{ request: ping.request }, 'a request and a response'],
  [{ ...ping, request: { method: 'GET', path: '/a?b=1' } }, 'A query goes in request.query'],
  [{ ...ping, response: {} }, 'a status from 200 to 599'],
  [
    { ...ping, response: { status: 200, body: { id: undefined } } },
    'undefined at response.body.id',
  ],
  [{ ...ping, response: { status: 200, body: { id: /a/ } } }, 'a matcher from match'],
  [
    { ...ping, response: { status: 200, body: { id: expect.any(Number) } } },
    'a matcher from match',
  ],
  [{ ...ping, response: { status: 200, body: circular } }, 'circular'],
  [{ ...ping, given: '' }, 'each state'],
  [{ ...ping, description: '' }, 'not empty'],
  [[ping, ping], 'a description each'],
  [[], 'one interaction'],
])('refuses bad interaction %#', async ([interaction, message]) => {
  await expect(users.http(standIn(), interaction, () => {})).rejects.toThrow(message);
});

test('refuses a missing name, body or function', async () => {
  expect(() => contract({ consumer: 'a' } as any)).toThrow("the provider's name");
  await expect(users.message(standIn(), {} as any, () => {})).rejects.toThrow('undefined at body');
  await expect(users.http(standIn(), ping, undefined as any)).rejects.toThrow('a third argument');
});

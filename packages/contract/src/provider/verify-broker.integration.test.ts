import { expect, test } from 'vitest';
import { standInBroker } from '../../test/broker.js';
import { standIn } from '../../test/scope.js';
import { json, users } from '../../test/users.js';
import { openRelay } from '../relay.js';
import { verifyBroker } from './verify-broker.js';

const publish = { version: '1.2.3', buildUrl: 'http://127.0.0.1/build/1' };
const failing = () => Promise.reject(new Error('no such table'));
const verify = (t, broker, changes = {}) =>
  verifyBroker(t, { ...users, ...changes } as any, broker);

test('the options reach the broker, and each interaction has a start of its own', async (t) => {
  const broker = await standInBroker(t, ['v2', 'v3-messages', 'v4']);
  let log = '';
  const start = (scope) => {
    log += '(';
    scope.onTestFinished(() => (log += ')'));
    return users.start(scope);
  };
  const selectors = [{ mainBranch: true }];
  await verify(
    t,
    { url: broker.url, token: 'abc', selectors, branch: 'main', enablePending: true, publish },
    { start },
  );

  expect(log).toBe('()'.repeat(5));
  expect(broker.logins).toEqual(new Set(['Bearer abc']));
  expect(broker.queries).toMatchObject([
    {
      consumerVersionSelectors: selectors,
      providerVersionBranch: 'main',
      includePendingStatus: true,
    },
  ]);
  expect(broker.results).toMatchObject(
    Array(3).fill({
      success: true,
      providerApplicationVersion: '1.2.3',
      buildUrl: publish.buildUrl,
    }),
  );
});

test.for([
  [
    'a set-up that throws',
    { 'a user exists': failing },
    'state "a user exists" failed: no such table',
  ],
  [
    'a teardown that throws',
    { 'a user exists': { setup: users.states!['a user exists'], teardown: failing } },
    'The teardown of the state',
  ],
] as const)('%s fails, and is published as a failure', async ([, states, message], t) => {
  const broker = await standInBroker(t, ['v2']);
  await expect(verify(t, { url: broker.url, publish }, { states })).rejects.toThrow(message);
  expect(broker.results).toMatchObject([{ success: false }]);
});

test('a pending pact that fails gives a note, and nothing is published unasked', async (t) => {
  const broker = await standInBroker(t, ['v4'], { pending: true });
  const options = { url: broker.url, enablePending: true, username: 'a', password: 'b' };
  expect(await verify(t, options, { requestFilter: undefined })).toEqual([
    expect.stringContaining('status: expected 200, got 401'),
  ]);
  expect([broker.results, broker.logins]).toEqual([[], new Set(['Basic YTpi'])]);
});

test('a broker without pacts fails', async (t) => {
  const { url } = await standInBroker(t, []);
  await expect(verify(t, { url })).rejects.toThrow('No interaction was verified');
});

test('a result that the broker refuses fails', async (t) => {
  const { url } = await standInBroker(t, ['v2'], { publishStatus: 403 });
  await expect(verify(t, { url, publish })).rejects.toThrow(/Publishing.*403/);
});

test('a pact that Pact cannot load is not blamed on the provider, and gets no result', async (t) => {
  const request = {
    method: 'GET',
    path: '/',
    matchingRules: { '$.header.$.a[0]': { match: 'type' } },
  };
  const pact = JSON.stringify({
    consumer: { name: 'c' },
    provider: { name: 'users' },
    interactions: [{ description: 'd', request, response: { status: 200 } }],
    metadata: { pactSpecification: { version: '2.0.0' } },
  });
  const { url, results } = await standInBroker(t, [pact]);
  await expect(verify(t, { url, publish })).rejects.toThrow(
    /^(?!.*provider breaks).*interaction of \/pacts\/0, so the provider was not asked/s,
  );
  expect(results).toEqual([]);
});

test('a test that has ended publishes nothing', async (t) => {
  const [{ url, results }, scope] = [await standInBroker(t, ['v2']), standIn()];
  await verify(scope, { url, publish }, { requestFilter: scope.end });
  expect(results).toEqual([]);
});

test.for([
  [{ status: 302, headers: { location: '/login' }, body: '' }, 'status 302 /login'],
  [{ status: 200, headers: {}, body: '<form>' }, "is no broker's"],
  [json(200, {}), 'has no link'],
] as const)('something other than a broker fails: %j', async ([reply, message], t) => {
  const server = await openRelay(async () => reply);
  t.onTestFinished(() => server.close());
  await expect(verify(t, { url: server.url })).rejects.toThrow(message);
});

test('a result that is redirected has not been published', async (t) => {
  const { url } = await standInBroker(t, ['v2'], { publishStatus: 302 });
  await expect(verify(t, { url, publish })).rejects.toThrow(/Publishing.*302/);
});

import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { standInBroker } from '../../test/broker.js';
import { errorOf, standIn } from '../../test/scope.js';
import { json, users } from '../../test/users.js';
import { openRelay } from '../relay.js';
import { findInteractions } from './find-pacts.js';
import { parsePact } from './parse-pact.js';
import { Verifier } from './verifier.js';
import { verifyBroker } from './verify-broker.js';
import { verifyInteraction } from './verify-interaction.js';

const all = findInteractions(
  'users',
  ['foreign'],
  fileURLToPath(new URL('../../testdata', import.meta.url)),
);
const verifier = new Verifier();
afterAll(() => verifier.close());

const named = (description) => all.find((one) => one.description === description)!;
const verify = (t, description, changes: object) =>
  verifyInteraction(t, named(description), { ...users, ...changes } as any, verifier);
const failing = () => Promise.reject(new Error('no such table'));
const storing = (user) => ({
  states: { 'a user exists': ({ users }) => (users.set('/users/7', user), { id: 7 }) },
});
const producing = (producer) => ({ messages: { 'a user was deleted': producer } });

test('a renamed field fails, and is named', async (t) => {
  const { message } = await errorOf(
    verify(t, 'a user by name', storing({ id: 7, fullName: 'Alice' })),
  );
  expect(message).toBe(
    [
      'The provider breaks its contract with "ruby-shop": a user by name, given a user exists',
      '  $: Actual map is missing the following keys: name (it has ["fullName","id"])',
      'It sent:',
      '  {"id":7,"fullName":"Alice"}',
      "Change the provider, or first the consumer's test that writes foreign/v2.json.",
    ].join('\n'),
  );
});

const FAILURES: [string, string, object, string | RegExp][] = [
  [
    'a field of another type',
    'a user by an injected id',
    storing({ id: '7', name: 'Bob' }),
    "$.id: Expected '7' (String) to be an integer",
  ],
  ['another status', 'the profile', { requestFilter: undefined }, 'status: expected 200, got 401'],
  [
    'a set-up that throws',
    'a user by name',
    { states: { 'a user exists': failing } },
    'The set-up of the state "a user exists" failed: no such table',
  ],
  [
    'a missing state',
    'a user by name',
    { states: { 'a user exist': failing } },
    'states: "a user exists" (the closest is "a user exist")',
  ],
  [
    'a value that no state gave',
    'a user by an injected id',
    { states: { 'a user exists': () => {} } },
    'takes "id" from the provider state',
  ],
  ['a start that throws', 'no user', { start: failing }, 'start() failed: no such table'],
  ['a start without a URL', 'no user', { start: () => {} }, 'url is undefined'],
  ['a filter that throws', 'no user', { requestFilter: failing }, 'requestFilter() failed'],
  [
    'a producer that throws',
    'a user was deleted',
    producing(failing),
    'message "a user was deleted" failed: no such table',
  ],
  [
    'a producer that gives a bare body',
    'a user was deleted',
    producing(() => ({ id: 1 })),
    'must give { body, metadata }',
  ],
  [
    'another message',
    'a user was deleted',
    producing(() => ({ body: { userId: 1 }, metadata: { topic: 'a' } })),
    /^(?=.*keys: id)(?=.*topic)/s,
  ],
  [
    'other text',
    'a line of text',
    {
      messages: {
        'a line of text': () => ({
          body: Buffer.from('bye'),
          metadata: { contentType: 'text/plain' },
        }),
      },
    },
    'bye',
  ],
  [
    'a redirect to a login page',
    'the profile',
    { start: (t) => answering(t, { status: 302, headers: { location: '/login' }, body: '' }) },
    'status: expected 200, got 302',
  ],
  [
    'a clean-up that throws',
    'no user',
    { start: (t) => (t.onTestFinished(failing), users.start(t)) },
    'no such table',
  ],
];

async function answering(t, reply) {
  const relay = await openRelay(async () => reply);
  t.onTestFinished(() => relay.close());
  return relay;
}

const SOURCES = {
  async file(_t, description, changes) {
    const scope = standIn();
    await verify(scope, description, changes).finally(scope.end);
  },
  async broker(t, description, changes) {
    const { url, results } = await standInBroker(t, [named(description).alone()]);
    try {
      await verifyBroker(t, { ...users, ...changes }, { url, publish: { version: '1' } });
    } finally {
      expect(results).toMatchObject([{ success: false }]);
    }
  },
};

describe.for(['file', 'broker'] as const)('from a %s', (source) => {
  test.for(FAILURES)('%s fails', async ([, description, changes, message], t) => {
    await expect(SOURCES[source](t, description, changes)).rejects.toThrow(message);
  });
});

test('a provider that is down fails', async (t) => {
  const scope = standIn();
  const { url } = await users.start(scope);
  await scope.end();
  await expect(verify(t, 'no user', { start: () => ({ url }) })).rejects.toThrow('ECONNREFUSED');
});

test('states are torn down in reverse, also after a failure, and a teardown can fail', async (t) => {
  const log: unknown[] = [];
  const state = (name) => ({
    setup: () => ({ id: name }),
    teardown: (_context, params) => log.push(params),
  });
  const states = { a: state('a'), b: state('b'), broken: failing, untidy: { teardown: failing } };
  const given = (...names) => ({
    ...named('no user'),
    states: names.map((name) => ({ name, params: { n: 1 } })),
  });
  const run = (...names) =>
    verifyInteraction(t, given(...names), { ...users, states } as any, verifier);

  await expect(run('a', 'b', 'broken')).rejects.toThrow('"broken" failed');
  expect(log).toEqual([
    { n: 1, id: 'b' },
    { n: 1, id: 'a' },
  ]);
  await expect(run('untidy')).rejects.toThrow('The teardown of the state "untidy" failed');
  await expect(run('untidy', 'broken')).rejects.toThrow(/set-up.*\n.*teardown/);
});

test.for([
  ['Synchronous/HTTP', '4.0', { method: 'GET', path: '/' }, /status: expected 200, got 404/],
  ['Synchronous/Messages', '4.0', {}, /synchronous message/],
] as const)('a %s that Pact would let pass fails', async ([type, version, request, message], t) => {
  const interaction = { type, description: 'd', pending: true, request, response: { status: 200 } };
  const pact = {
    consumer: { name: 'c' },
    provider: { name: 'users' },
    interactions: [interaction],
    metadata: { pactSpecification: { version } },
  };
  const [parsed] = parsePact(JSON.stringify(pact), 'a.json').interactions;
  await expect(verifyInteraction(t, parsed!, users as any, verifier)).rejects.toThrow(message);
});

test('a redirect is checked, not followed', async (t) => {
  const moved = await openRelay(async ({ path }) =>
    path === '/old' ? { status: 302, headers: { location: '/new' }, body: '' } : json(200, {}),
  );
  t.onTestFinished(() => moved.close());
  const expecting = (response) => {
    const interactions = [{ description: 'd', request: { method: 'GET', path: '/old' }, response }];
    const pact = JSON.stringify({
      consumer: { name: 'c' },
      provider: { name: 'users' },
      interactions,
    });
    const options = { provider: 'users', start: () => moved };
    return verifyInteraction(t, parsePact(pact, 'a.json').interactions[0]!, options, verifier);
  };

  await expecting({ status: 302, headers: { Location: '/new' } });
  await expect(expecting({ status: 302, headers: { Location: '/x' } })).rejects.toThrow('/x');
  await expect(expecting({ status: 301 })).rejects.toThrow('status: expected 301, got 302');
  await expect(expecting({ status: 200 })).rejects.toThrow('status: expected 200, got 302');
});

test('an interaction that Pact skips fails', async (t) => {
  const skipped = {
    ...named('no user'),
    alone: () => JSON.stringify({ ...JSON.parse(named('no user').alone()), interactions: [] }),
  };
  await expect(verifyInteraction(t, skipped, users as any, verifier)).rejects.toThrow(
    'Pact did not run this interaction',
  );
});

test('a verifier that dies fails its interaction, and the next one gets another', async (t) => {
  const requestFilter = () => (verifier.warm().kill('SIGKILL'), new Promise(() => {}));
  await expect(verify(t, 'no user', { requestFilter })).rejects.toThrow(
    "Pact's verifier stopped (SIGKILL)",
  );
  await verify(t, 'no user', {});
});

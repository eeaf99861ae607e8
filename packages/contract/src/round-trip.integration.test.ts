import { afterAll, expect, test } from 'vitest';
import { standIn } from '../test/scope.js';
import { contract, match } from './index.js';
import { recordingsIn } from './pacts/recording.js';
import { parsePact } from './provider/parse-pact.js';
import { Verifier } from './provider/verifier.js';
import { verifyInteraction } from './provider/verify-interaction.js';
import { forward, openRelay, type RelayedRequest } from './relay.js';

const users = contract({ consumer: 'orders', provider: 'users' });
const verifier = new Verifier();
afterAll(() => verifier.close());

/** Verifies what the scope recorded against a provider that gives `reply`, and gives what that got. */
async function replay(scope, reply) {
  const pact = JSON.stringify({
    consumer: { name: 'orders' },
    provider: { name: 'users' },
    interactions: recordingsIn(scope.task.meta).map(({ interaction }) => interaction),
    metadata: { pactSpecification: { version: '4.0' } },
  });
  let got: RelayedRequest | undefined;
  const server = await openRelay(async (request) => ((got = request), reply));
  const options = { provider: 'users', start: () => server };
  const [interaction] = parsePact(pact, 'a.json').interactions;
  await verifyInteraction(scope, interaction!, options, verifier).finally(() => server.close());
  return got!;
}

function upload(content: number[], name = 'Alice') {
  const form = new FormData();
  form.set('name', name);
  form.set('photo', new Blob([new Uint8Array(content)], { type: 'image/png' }), 'a.png');
  return form;
}

async function encoded(body, type?: string) {
  const message = new Response(body);
  const headers = { 'content-type': type ?? message.headers.get('content-type')! };
  return { headers, body: Buffer.from(await message.arrayBuffer()) };
}

async function contentOf({ headers, body }) {
  if (!headers['content-type'].startsWith('multipart')) return Buffer.from(body).toString('latin1');
  const form: any = await new Response(body, { headers }).formData();
  return [form.get('name'), Buffer.from(await form.get('photo').arrayBuffer())];
}

const [JSON_TYPE, FORM] = ['application/json', 'application/x-www-form-urlencoded'];
const bytes = (...values) => new Uint8Array(values);
const LONG = '{"id":12345678901234567891,"price":1.0}';

test.for<[string, string | undefined, unknown, any, any]>([
  ['null', JSON_TYPE, null, 'null', ''],
  ['a JSON string', JSON_TYPE, match.string('a'), '"a"', '1'],
  ['JSON as text', JSON_TYPE, LONG, LONG, '{"id":1,"price":1.0}'],
  ['text that looks like JSON', 'text/plain', '{"b": 1, "a": 2}', '{"b": 1, "a": 2}', '{}'],
  ['text with a NUL', 'text/plain', 'a\0b', 'a\0b', 'a'],
  ['lines of JSON', 'application/x-ndjson', '{"a":1}\n{}\n', '{"a":1}\n{}\n', '{"a":1}\n'],
  ['text with a matcher', 'text/plain', match.regex(/^v\d$/, 'v1'), 'v1', 'w1'],
  ['a form', FORM, new URLSearchParams({ a: '1 é' }), 'a=1+%C3%A9', 'a=2'],
  ['a form with a matcher', FORM, { a: match.regex(/^\d$/, '1') }, 'a=1', 'a=x'],
  ['bytes', 'image/png', bytes(255, 0, 1), bytes(255, 0, 1), bytes(255, 0, 2)],
  ['another file', undefined, upload([255, 0]), upload([255, 0]), upload([255, 1])],
  ['another field', undefined, upload([1]), upload([1]), upload([1], 'Bob')],
])(
  'a body reaches both sides as given, and no other passes: %s',
  async ([, type, body, same, other]) => {
    const part = { body, headers: type === undefined ? undefined : { 'Content-Type': type } };
    const interaction = {
      request: { method: 'DELETE', path: '/', ...part },
      response: { status: 200, ...part },
    };
    const [right, wrong] = [await encoded(same, type), await encoded(other, type)];
    const send = (sent) => (url) => forward(url, { method: 'DELETE', path: '/', ...sent });

    const scope = standIn();
    const content = await contentOf(right);
    expect(await contentOf(await users.http(scope, interaction, send(right)))).toEqual(content);
    await expect(users.http(standIn(), interaction, send(wrong))).rejects.toThrow('differ');

    expect(await contentOf(await replay(scope, { status: 200, ...right }))).toEqual(content);
    await expect(replay(scope, { status: 200, ...wrong })).rejects.toThrow('The provider breaks');
  },
);

test('a multipart body is stored with the same bytes each time', async () => {
  const scope = standIn();
  const interaction = () => ({
    request: { method: 'POST', path: '/', body: upload([1]) },
    response: { status: 204 },
  });
  const send = (url) => fetch(url, { method: 'POST', body: upload([1]) });
  await users.http(scope, interaction(), send);
  await users.http(scope, interaction(), send);
  const [first, second] = recordingsIn(scope.task.meta);
  expect(second).toEqual(first);
});

test('Host, repeated headers and JSON in a header reach both sides', async () => {
  const sent = { host: 'acme.test', 'x-tag': ['a', 'b'], 'x-page': '{"page":1,"of":2}' };
  const answered = {
    'set-cookie': ['a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT', 'b=2'],
    'x-tag': ['c', 'd'],
    'x-list': 'e, f',
    'x-page': '{"page":1,"of":2}',
  };
  const interaction = {
    request: { method: 'GET', path: '/', headers: sent },
    response: { status: 200, headers: answered },
  };
  const send = (headers) => (url) => forward(url, { method: 'GET', path: '/', headers, body: '' });

  const scope = standIn();
  expect((await users.http(scope, interaction, send(sent))).headers).toMatchObject(answered);
  await users.http(standIn(), interaction, send({ ...sent, 'x-tag': 'a, b' }));
  await expect(users.http(standIn(), interaction, send({ ...sent, host: 'b' }))).rejects.toThrow(
    'host',
  );

  const reply = (headers) => ({ status: 200, headers: { ...answered, ...headers }, body: '' });
  expect((await replay(scope, reply({}))).headers).toMatchObject(sent);
  await replay(scope, reply({ 'x-tag': 'c, d', 'x-list': ['e', 'f'] }));
  await expect(replay(scope, reply({ 'x-tag': 'c' }))).rejects.toThrow('x-tag');
});

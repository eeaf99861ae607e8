import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith } from '../../test/scope.js';
import { findInteractions, projectRoot } from './find-pacts.js';
import { parsePact } from './parse-pact.js';

const v2 = readFileSync(new URL('../../testdata/foreign/v2.json', import.meta.url), 'utf8');
const pact = (rest, provider = 'users') =>
  JSON.stringify({ consumer: { name: 'c' }, provider: { name: provider }, ...rest }, null, 2);
const http = { description: 'd', request: {}, response: { status: 200 } };

test.for<[string, Record<string, string>, string]>([
  ['no folder', {}, 'There is no pact file at'],
  ['no pact in it', { 'pacts/README.md': '' }, 'There is no pact file at'],
  [
    'no interactions',
    { 'pacts/a.json': pact({ interactions: [] }), 'pacts/b.json': v2 },
    'pacts/a.json has no interactions',
  ],
  [
    'another provider only',
    { 'pacts/a.json': pact({ interactions: [http] }, 'user') },
    'no pact for "users", only for "user"',
  ],
  ['a file cut short', { 'pacts/a.json': v2.slice(0, 60) }, 'pacts/a.json:3: not valid JSON'],
  ['an empty file', { 'pacts/a.json': '' }, 'pacts/a.json:1: not valid JSON'],
  ['other JSON', { 'pacts/a.json': '[]' }, 'pacts/a.json:1: not a pact'],
  [
    'deep JSON',
    { 'pacts/a.json': '['.repeat(100_000) },
    'pacts/a.json:1: the JSON is nested too deeply',
  ],
  ['no list', { 'pacts/a.json': pact({ interactions: {} }) }, '"interactions" is not a list'],
  [
    'no description',
    { 'pacts/a.json': pact({ messages: [null] }) },
    'a.json:9: this interaction has no description',
  ],
  [
    'a status in quotes',
    { 'pacts/a.json': pact({ interactions: [{ ...http, response: { status: '404' } }] }) },
    'status that is a number',
  ],
  [
    'no request',
    { 'pacts/a.json': pact({ interactions: [{ description: 'd' }] }) },
    'has no request',
  ],
  [
    'no status',
    { 'pacts/a.json': pact({ interactions: [{ ...http, response: {} }] }) },
    'has no response status',
  ],
  [
    'a nameless state',
    { 'pacts/a.json': pact({ interactions: [{ ...http, providerStates: [{}] }] }) },
    'without a name',
  ],
])('%s is an error', ([, files, message], t) => {
  expect(() => findInteractions('users', ['pacts'], folderWith(t, files))).toThrow(message);
});

test('each path must hold a pact, and a file named twice counts once', (t) => {
  const root = folderWith(t, {
    'a/v2.json': v2,
    'a/other.json': pact({ interactions: [http] }, 'stock'),
  });
  expect(findInteractions('users', ['a', 'a/v2.json'], root)).toHaveLength(2);
  expect(() => findInteractions('users', ['a', 'b'], root)).toThrow('no pact file');
});

test.for([
  ['a BOM and CRLF', Buffer.from(`\uFEFF${v2.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\uFEFF${v2}`, 'utf16le')],
] as const)('reads a file with %s', ([, bytes], t) => {
  const [first] = findInteractions('users', ['.'], folderWith(t, { 'A.JSON': bytes }));
  expect(JSON.parse(first!.alone()).interactions).toEqual([JSON.parse(v2).interactions[0]]);
});

test('paths start at the project that owns the test', (t) => {
  const root = folderWith(t, {
    'package.json': '',
    'app/project.json': '',
    'app/src/a.test.ts': '',
  });
  expect(projectRoot(join(root, 'app/src/a.test.ts'))).toBe(join(root, 'app'));
});

test('each interaction is cut out whole', () => {
  const message = fc.record({ description: fc.string(), contents: fc.jsonValue() });
  const property = fc.property(fc.array(message), (messages) => {
    const text = pact({ messages });
    const cut = parsePact(text, 'a').interactions.flatMap(
      (one) => JSON.parse(one.alone()).messages,
    );
    expect(cut).toEqual(JSON.parse(text).messages);
  });
  fc.assert(property, { seed: 1 });
});

test('a damaged file is read, or refused with its name and line', () => {
  const property = fc.property(
    fc.nat(v2.length),
    fc.nat(30),
    fc.string({ maxLength: 3 }),
    (at, length, filler) => {
      const text = v2.slice(0, at) + filler + v2.slice(at + length);
      try {
        parsePact(text, 'a.json');
        JSON.parse(text);
      } catch (error: any) {
        expect(error.message).toMatch(/^a\.json:\d+: /);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../test/scope.js';
import { updateFolder } from './folder.js';
import { exclusively } from './lock.js';

const made = (description, { file = 'a.test.ts', consumer = 'orders', provider = 'users', n = 1 } = {}) => ({
  consumer,
  provider,
  interaction: { description, n },
  source: { file, test: description },
});
const whole = (...recordings) => ({ recordings, speaksFor: () => true });
const partial = (...recordings) => ({ recordings, speaksFor: () => false });
const textIn = (folder) => readFileSync(join(folder, 'orders-users.json'), 'utf8');
const interactionsIn = (folder) => JSON.parse(textIn(folder)).interactions.map(({ description, n }) => description + n);

test('the bytes depend neither on order nor on what was there', async (t) => {
  const [first, second] = [folderWith(t), folderWith(t)];
  const all = [made('b'), made('a'), made('B'), made('a', { file: 'b.test.ts' }), made('__proto__')];
  await updateFolder(first, whole(...all));
  await updateFolder(second, whole(made('old'), made('a', { n: 2 })));
  await updateFolder(second, whole(...all.toReversed()));
  await updateFolder(second, partial(made('a')));
  expect(textIn(second)).toBe(textIn(first));
  expect(interactionsIn(first)).toEqual(['B1', '__proto__1', 'a1', 'b1']);
});

test('a partial run adds and updates, and removes nothing', async (t) => {
  const folder = folderWith(t);
  await updateFolder(folder, whole(made('a'), made('b')));
  await updateFolder(folder, partial(made('b', { n: 2 }), made('c')));
  expect(interactionsIn(folder)).toEqual(['a1', 'b2', 'c1']);
});

test('a conflict names both tests, and changes nothing', async (t) => {
  const folder = folderWith(t);
  const run = whole(made('x', { provider: 'other' }), made('a'), made('a', { file: 'b.test.ts', n: 2 }));
  await expect(updateFolder(folder, run)).rejects.toThrow('in a.test.ts > a\n  in b.test.ts > a');
  expect(readdirSync(folder)).toEqual([]);
});

test('only files that Kit wrote are deleted or overwritten', async (t) => {
  const folder = folderWith(t, { 'orders-stock.json': '{"metadata":{}}', 'notes.json': 'null' });
  await updateFolder(folder, whole(made('a')));
  await expect(updateFolder(folder, whole(made('a', { provider: 'stock' })))).rejects.toThrow('Kit did not write it');
  await updateFolder(folder, whole());
  expect(readdirSync(folder)).toEqual(['notes.json', 'orders-stock.json']);
});

test('a name stays inside the folder, and two pairs never share a file', async (t) => {
  const folder = folderWith(t);
  await updateFolder(folder, whole(made('a', { consumer: '@shop/orders' })));
  expect(readdirSync(folder)).toEqual(['@shop_orders-users.json']);
  const clash = whole(made('a', { consumer: 'a-b', provider: 'c' }), made('a', { consumer: 'a', provider: 'b-c' }));
  await expect(updateFolder(folder, clash)).rejects.toThrow('would both be a-b-c.json');
});

const stored = readFileSync(new URL('../../testdata/format-1/orders-users.json', import.meta.url), 'utf8');

test.for([
  ['as written', stored],
  ['with a BOM and CRLF', `\uFEFF${stored.replaceAll('\n', '\r\n')}`],
])('a pact of format 1 opens whole, %s', async ([, text], t) => {
  const folder = folderWith(t, { 'orders-users.json': text! });
  await updateFolder(folder, partial());
  expect(textIn(folder)).toBe(stored);
});

test('a later format is left alone', async (t) => {
  const folder = folderWith(t, { 'orders-users.json': stored.replace('"format": 1', '"format": 2') });
  await expect(updateFolder(folder, whole(made('a')))).rejects.toThrow('Upgrade @kit/contract');
});

test('a second writer waits for the first', async (t) => {
  const [folder, order] = [folderWith(t), [] as string[]];
  let second: Promise<void> | undefined;
  await exclusively(folder, () => {
    second = exclusively(folder, () => order.push('second'));
    order.push('first');
  });
  await second;
  expect(order).toEqual(['first', 'second']);
});

test.for([
  ['changed: a', whole(made('a', { n: 2 }), made('b'))],
  ['added: c', partial(made('c'))],
  ['removed: b', whole(made('a'))],
  ['removed: a\n  removed: b', whole()],
] as const)('in CI, a pact that is out of date is an error, and stays: %j', async ([line, run], t) => {
  const folder = folderWith(t);
  await updateFolder(folder, whole(made('a'), made('b')), 'create');
  for (const may of ['create', 'check'] as const) {
    await expect(updateFolder(folder, run, may)).rejects.toThrow(`orders-users.json is out of date:\n  ${line}\nThis run`);
  }
  expect(interactionsIn(folder)).toEqual(['a1', 'b1']);
});

test('in CI, a test may move, and a shard creates no part of a pact', async (t) => {
  const folder = folderWith(t);
  expect(await updateFolder(folder, partial(made('a')), 'check')).toMatchObject([{ isWritten: false }]);
  expect(readdirSync(folder)).toEqual([]);
  await updateFolder(folder, whole(made('a')));
  const before = textIn(folder);
  expect(await updateFolder(folder, whole(made('a', { file: 'b.test.ts' })), 'create')).toEqual([]);
  expect(textIn(folder)).toBe(before);
});

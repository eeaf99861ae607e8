import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { shop, type User } from '../../test/shop.js';
import { fakeRepository, type Filter, type Query } from '../index.js';
import { like } from './like.js';

async function emails(query: Query<User>) {
  const { users } = shop();
  await users.insert([
    { email: 'a', age: 30, role: 'Admin', tags: ['x'], createdAt: new Date(2) },
    { email: 'b', age: 20, role: 'admin' },
    { email: 'c', age: null, createdAt: new Date(1) },
    { email: 'd', age: 20, role: '100%' },
  ]);
  return (await users.find(query)).map(({ email }) => email).join('');
}

test.for<[Filter<User>, string]>([
  [{}, 'abcd'],
  [{ age: 20, role: 'admin' }, 'b'],
  [{ email: 'a', age: 20 }, ''],
  [{ role: null }, 'c'],
  [{ age: { isNull: false } }, 'abd'],
  [{ age: { eq: null } }, ''],
  [{ age: { ne: 20 } }, 'a'],
  [{ not: { age: 20 } }, 'a'],
  [{ not: { or: [{ age: 20 }, { email: 'a' }] } }, ''],
  [{ not: { and: [{ age: 20 }, { email: 'b' }] } }, 'acd'],
  [{ age: { gt: 20, lte: 30 } }, 'a'],
  [{ age: { gte: 30 } }, 'a'],
  [{ not: { age: { gte: 30 } } }, 'bd'],
  [{ not: { age: { lte: 20 } } }, 'a'],
  [{ not: { age: { gt: null as any } } }, ''],
  [{ not: { role: { like: 'a%' } } }, 'ad'],
  [{ not: { email: 'a' } }, 'bcd'],
  [{ email: { ne: 'a' } }, 'bcd'],
  [{ age: { in: [30, null] } }, 'a'],
  [{ age: { notIn: [30, null] } }, ''],
  [{ age: { notIn: [] } }, 'abcd'],
  [{ or: [] }, ''],
  [{ or: [{ email: 'a' }, { email: 'b' }] }, 'ab'],
  [{ createdAt: new Date(1) }, 'c'],
  [{ createdAt: { lt: new Date(2) } }, 'c'],
  [{ role: { like: '_dmin' } }, 'ab'],
  [{ role: { like: 'a%' } }, 'b'],
  [{ role: { ilike: 'a%' } }, 'ab'],
  [{ role: { like: '%\\%' } }, 'd'],
  [{ role: { ilike: 'ADMIN' } }, 'ab'],
  [{ tags: { eq: ['x'] } }, 'a'],
  [{ and: [({ age }) => age === 20, { role: 'admin' }] }, 'b'],
])('where %j finds %j', async ([where, found]) => {
  expect(await emails({ where })).toBe(found);
});

test.for<[Query<User>, string]>([
  [{ orderBy: { age: 'asc', email: 'desc' } }, 'dbac'],
  [{ orderBy: [{ age: 'desc' }, { email: 'asc' }] }, 'cabd'],
  [{ orderBy: { age: 'desc nulls last' } }, 'abdc'],
  [{ orderBy: { createdAt: 'asc nulls first' } }, 'bdca'],
  [{ orderBy: { email: 'desc' }, limit: 2, offset: 1 }, 'cb'],
  [{ limit: 0 }, ''],
])('%j gives %j', async ([query, found]) => {
  expect(await emails(query)).toBe(found);
});

test.for<[string, unknown[]]>([
  ['numbers', [-Infinity, 9, 10n, 2n ** 60n, 2n ** 60n + 1n, Infinity, NaN]],
  ['text', ['', 'B', 'a', 'ab', '\uFFFD', '😀']],
  ['booleans', [false, true]],
  ['bytes', [Buffer.from([2]), Buffer.from([2, 0]), Buffer.from([10])]],
])('%s sort as in Postgres', async ([, values]) => {
  const rows = fakeRepository<any>();
  await rows.insert(values.toReversed().map((value) => ({ value })));
  expect((await rows.find({ orderBy: { value: 'asc' } })).map(({ value }) => value)).toEqual(
    values,
  );
});

test('without an order, an updated row comes last', async () => {
  const { users } = shop();
  await users.insert([{ email: 'a' }, { email: 'b' }]);
  await users.update(1, { age: 1 });
  expect(await users.find()).toMatchObject([{ id: 2 }, { id: 1 }]);
});

describe('a mistake never matches', () => {
  const cycle: any = {};
  cycle.not = cycle;

  test.for<[any, string]>([
    [undefined, 'To match every row, write {}.'],
    [{ email: undefined }, '"email" cannot be compared with undefined'],
    [{ age: { gt: undefined } }, 'undefined'],
    [{ age: { in: [1, undefined] } }, 'undefined'],
    [{ or: [{}, { age: undefined }] }, 'undefined'],
    [{ not: undefined }, 'A filter is an object'],
    [{ [Symbol('or')]: [] }, 'A filter has the symbol key'],
    [{ age: { $gte: 1 } }, 'Did you mean "gte"?'],
    [{ age: { is: 1 } }, '(on "age"); there are eq, ne, in,'],
    [{ age: { [Symbol('gt')]: 1 } }, 'The filter on "age" has the symbol key'],
    [{ age: { toString: 1 } }, 'There is no operator "toString"'],
    [{ age: {} }, 'Give it an operator'],
    [{ age: [1] }, 'Write { in: array }'],
    [{ age: { in: 1 } }, '"in" on "age" needs an array'],
    [{ age: { isNull: 'yes' } }, '"isNull" on "age" needs true or false'],
    [{ email: { like: 1 } }, '"like" on "email" needs a string'],
    [{ email: { ilike: 1 } }, '"ilike" on "email" needs a string'],
    [{ email: { like: 'a\\' } }, 'ends in a backslash'],
    [{ or: { age: 1 } }, 'needs an array of filters'],
    [cycle, '100 levels'],
  ])('%#: even with no rows', async ([where, text]) => {
    const { users } = shop();
    // rejects.toThrow(text) would pass for a rejection with undefined.
    const error = { message: expect.stringContaining(text) };
    await expect(users.find({ where })).rejects.toMatchObject(error);
    await expect(users.findOne(where)).rejects.toMatchObject(error);
    await expect(users.count(where)).rejects.toMatchObject(error);
  });

  test.for<[any, string]>([
    [{ email: 'a' }, 'has no option "email"'],
    [{ where: async () => false }, 'must return true or false'],
    [{ where: () => Promise.reject(new Error('late')) }, 'must return true or false'],
    [{ where: () => 1 }, 'but returned 1'],
    [{ where: { age: '20' } }, '"age" holds number values, so it cannot be compared with "20"'],
    [{ where: { tags: { gt: ['a'] } } }, 'has no order'],
    [{ orderBy: 'age' }, "Write orderBy: { name: 'asc' }"],
    [{ orderBy: { age: 'DESC' } }, "Write 'asc' or 'desc'"],
    [{ limit: NaN }, 'whole number'],
    [{ offset: -1 }, 'must not be negative'],
  ])('%#: in a query', async ([query, text]) => {
    await expect(emails(query)).rejects.toThrow(text);
  });

  test('in a key', async () => {
    const { users } = shop();
    await users.insert({ email: 'a' });
    await expect(users.get(undefined as any)).rejects.toThrow('undefined');
    await expect(users.delete('1' as any)).rejects.toThrow('Convert it first.');
    expect(await users.get(null as any)).toBeUndefined();
  });
});

test('like agrees with a regular expression', () => {
  const pieces = {
    '%': '.*',
    _: '.',
    '\\%': '%',
    '\\_': '_',
    '\\\\': '\\\\',
    '\\a': 'a',
    a: 'a',
    '.': '\\.',
    '😀': '😀',
    '\n': '\\n',
  };
  const patterns = fc.array(fc.constantFrom(...Object.entries(pieces), ['%', '.*']), {
    maxLength: 5,
  });
  const texts = fc.string({ unit: fc.constantFrom(...'aaa%_\\.😀\n'), maxLength: 6 });
  const property = fc.property(patterns, texts, (pattern, text) => {
    const oracle = new RegExp(`^${pattern.map(([, source]) => source).join('')}$`, 'su');
    expect(like(pattern.map(([piece]) => piece).join(''))(text)).toBe(oracle.test(text));
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});

test("a pattern that ends in a backslash has Postgres's code", async () => {
  await expect(emails({ where: { role: { like: '\\' } } })).rejects.toMatchObject({
    code: '22025',
  });
});

test('like does not backtrack without end', () => {
  expect(like(`${'%a'.repeat(50)}b`)('a'.repeat(5000))).toBe(false);
});

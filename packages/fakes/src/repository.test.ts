import { spy, when } from '@kit/mock';
import { describe, expect, test } from 'vitest';
import { shop, type User } from '../test/shop.js';
import { fakeRepository, NotNullViolation, transaction } from './index.js';

describe('keys and defaults', () => {
  test('ids count from 1, and a refused row uses one up, as with a sequence', async () => {
    const { users } = shop();
    expect(await users.insert({ email: 'a' })).toEqual({ id: 1, email: 'a' });
    await expect(users.insert({ email: 'a' })).rejects.toThrow('already exists');
    expect(await users.insert([{ email: 'b' }, { id: 4, email: 'c' }])).toMatchObject([
      { id: 3 },
      { id: 4 },
    ]);
    await expect(users.insert({ email: 'd' })).rejects.toMatchObject({ constraint: 'users_pkey' });
  });

  test('ids from a function', async () => {
    const things = fakeRepository<{ id: string }>({ generateId: (count) => `thing-${count}` });
    expect(await things.insert([{}, {}])).toEqual([{ id: 'thing-1' }, { id: 'thing-2' }]);
    const drawn = fakeRepository<{ id: string }>({ defaults: { id: () => 'drawn' } });
    expect(await drawn.insert({})).toEqual({ id: 'drawn' });
  });

  test('a natural key has to be given', async () => {
    const countries = fakeRepository<{ code: string }>({ key: 'code' });
    await countries.insert({ code: 'NO' });
    expect(await countries.get('NO')).toEqual({ code: 'NO' });
    await expect(countries.insert({} as any)).rejects.toThrow(NotNullViolation);
    await expect(
      fakeRepository<User>({ generateId: false }).insert({ email: 'a' }),
    ).rejects.toMatchObject({ code: '23502', column: 'id' });
  });

  test('a compound key', async () => {
    const lines = fakeRepository<{ order: number; sku: string; count: number }>({
      key: ['order', 'sku'],
    });
    await lines.insert([
      { order: 1, sku: 'a', count: 1 },
      { order: 1, sku: 'b', count: 1 },
    ]);
    await lines.upsert({ order: 1, sku: 'a', count: 2 });
    expect(await lines.get({ order: 1, sku: 'a' })).toMatchObject({ count: 2 });
    await expect(lines.get(1)).rejects.toThrow('is { order, sku }');
    await expect(lines.delete({ order: 1 })).rejects.toThrow(
      '"sku" cannot be compared with undefined',
    );
  });

  test('a default fills in for a missing or undefined column, not for null', async () => {
    let age = 0;
    const users = fakeRepository<User>({ defaults: { age: () => ++age, role: 'member' } });
    const rows = await users.insert([
      { email: 'a' },
      { email: 'b', age: undefined },
      { email: 'c', age: null },
    ]);
    expect(rows.map((row) => [row.age, row.role])).toEqual([
      [1, 'member'],
      [2, 'member'],
      [null, 'member'],
    ]);
  });
});

describe('writes', () => {
  test('update and delete say when there was no such row', async () => {
    const { users } = shop();
    await users.insert({ email: 'a', age: 1 });
    expect(await users.update(1, { age: undefined, role: 'x' })).toEqual({
      id: 1,
      email: 'a',
      age: 1,
      role: 'x',
    });
    expect(await users.update(1, ({ age }) => ({ age: age! + 1 }))).toMatchObject({ age: 2 });
    expect([await users.update(2, {}), await users.delete(1), await users.delete(1)]).toEqual([
      undefined,
      true,
      false,
    ]);
  });

  test('upsert sets the given columns and keeps the rest', async () => {
    const users = fakeRepository<User>({ unique: ['email'], defaults: { role: 'member' } });
    await users.upsert({ email: 'a', role: 'admin' }, { on: 'email' });
    expect(await users.upsert({ email: 'a', age: 3 }, { on: 'email' })).toEqual({
      id: 1,
      email: 'a',
      age: 3,
      role: 'admin',
    });
    await expect(users.upsert({ email: 'a' })).rejects.toMatchObject({ code: '23505' });
    await expect(users.upsert({ email: 'a' }, { on: 'age' })).rejects.toMatchObject({
      code: '42P10',
    });
  });

  test('a refused write changes no row, no index and no order', async () => {
    const { users, orders } = shop();
    const before = await users.insert([{ email: 'a' }, { email: 'b' }]);
    await orders.insert({ userId: 1 });
    const refusals = await Promise.allSettled([
      users.insert([{ email: 'c' }, { email: 'c' }]),
      users.update(1, { email: 'b' }),
      users.update(1, { id: 9, email: 'c' }),
      users.update(1, { email: null as any }),
      users.delete(1),
      orders.update(1, { userId: 9 }),
    ]);
    expect(refusals.map((refusal: any) => refusal.reason.code)).toEqual([
      '23505',
      '23505',
      '23503',
      '23502',
      '23503',
      '23503',
    ]);
    expect(await users.find()).toEqual(before);
    expect([await users.count({ email: 'a' }), await users.count({ email: 'c' })]).toEqual([1, 0]);
  });

  test('violations name the constraint, the value and the line', async () => {
    const { users, orders } = shop();
    await users.insert({ email: 'a' });
    const duplicate = await users.insert({ email: 'a' }).catch((error) => error);
    expect(String(duplicate)).toBe(
      `UniqueViolation: duplicate key value violates unique constraint "users_email_key": (email)=('a') already exists.`,
    );
    expect(duplicate).toMatchObject({
      table: 'users',
      columns: ['email'],
      stack: expect.stringContaining('repository.test.ts'),
    });
    await expect(orders.insert({ userId: 7 })).rejects.toThrow(
      '"orders_userId_fkey": (userId)=(7) is not present in "users".',
    );
  });

  test('a cascade goes down any length of chain', async () => {
    const nodes = fakeRepository<{ id: number; parent: number | null }>({
      references: { parent: { to: 'self', onDelete: 'cascade' } },
    });
    await nodes.insert(Array.from({ length: 20_000 }, (_, i) => ({ parent: i || null })));
    await nodes.delete(2);
    expect(await nodes.find()).toEqual([{ id: 1, parent: null }]);
  });

  test.for<[string, unknown, unknown, boolean]>([
    ['nulls', null, null, false],
    ['dates', new Date(1), new Date(1), true],
    ['dates a millisecond apart', new Date(1), new Date(2), false],
    ['a bigint and a number', 1n, 1, true],
    ['a huge bigint and a number', 2n ** 60n, 2 ** 60, true],
    ['close bigints', 2n ** 60n, 2n ** 60n + 1n, false],
    ['NaNs', NaN, NaN, true],
    ['zeros', 0, -0, true],
    ['bytes', Buffer.from([1]), new Uint8Array([1]), true],
    ['JSON in any key order', { a: 1, b: [2] }, { b: [2], a: 1 }, true],
    ['lists that join alike', ['a,b'], ['a', 'b'], false],
    ['letter cases', 'a', 'A', false],
  ])('%s collide in a unique key, or not', async ([, a, b, collide]) => {
    for (const unique of ['value', ['team', 'value']]) {
      const rows = fakeRepository<any>({ unique: [unique] });
      const [result] = await Promise.allSettled([
        rows.insert([
          { team: 1, value: a },
          { team: 1, value: b },
        ]),
      ]);
      expect(result.status).toBe(collide ? 'rejected' : 'fulfilled');
    }
  });
});

test('no object that goes in or comes out reaches the store', async () => {
  const make = () => ({ id: 1, at: new Date(1), bytes: Buffer.from([1]), json: { list: [1] } });
  const spoil = (row: any) => {
    row.at.setTime(2);
    row.bytes[0] = row.json.list[0] = 2;
    return true;
  };
  const defaults = make();
  const rows = fakeRepository<ReturnType<typeof make>, 'at' | 'bytes' | 'json'>({ defaults });
  spoil(defaults);
  spoil(await rows.insert({}));
  expect(await rows.find()).toStrictEqual([make()]);

  for (const write of [rows.upsert, (row: any) => rows.update(1, row)]) {
    const row = make();
    const writing = write(row);
    spoil(row);
    spoil(await writing);
  }
  await rows.update(1, (row) => (spoil(row), {}));
  spoil(await rows.get(1));
  spoil(await rows.findOne(spoil));
  (await rows.find()).forEach(spoil);
  expect(await rows.find()).toStrictEqual([make()]);
});

test('columns may be named like what every object has', async () => {
  const rows = fakeRepository<any>({ unique: ['constructor'] });
  const odd = JSON.parse('{ "id": 1, "__proto__": { "a": 1 } }');
  await rows.insert([odd, { id: 2 }]);
  expect(JSON.stringify(await rows.get(1))).toBe(JSON.stringify(odd));
  expect(await rows.count({ toString: null } as any)).toBe(2);
});

test('a spy on a repository still joins transactions and foreign keys', async (t) => {
  const { users: fake } = shop();
  const users = spy(t, fake);
  const orders = fakeRepository<any>({ references: { userId: users } });
  when(users.insert).passesThrough().rejects(new Error('disk full'));
  const twice = transaction([users, orders], async () => {
    await orders.insert({ userId: (await users.insert({ email: 'a' })).id });
    await users.insert({ email: 'b' });
  });
  await expect(twice).rejects.toThrow('disk full');
  expect(await fake.count()).toBe(0);
});

describe('bad input', () => {
  const cycle: any = {};
  cycle.cycle = cycle;

  test.for<[unknown, string]>([
    [undefined, 'needs an object of columns'],
    [new Map(), 'needs an object of columns'],
    [{ email: 'a\0' }, 'NUL character'],
    [{ email: 'b', createdAt: new Date(NaN) }, 'invalid date'],
    [{ email: 'b', tags: new Set() }, '"tags" was given Set(0) {}, which no column can hold'],
    [{ email: 'b', tags: () => {} }, 'no column can hold'],
    [{ email: 'b', tags: cycle }, 'a cycle, or more than 100 levels'],
    [{ id: '1', email: 'b' }, '"id" holds number values'],
  ])('%#: a row is refused', async ([row, text]) => {
    const { users } = shop();
    await users.insert({ email: 'a' });
    await expect(users.insert([{ email: 'fine' }, row as any])).rejects.toThrow(text);
    expect(await users.count()).toBe(1);
  });

  test.for<[any, string]>([
    [{ uniqe: [] }, 'Did you mean "unique"?'],
    [{ unique: 'email' }, '"unique" takes an array'],
    [{ unique: [[]] }, 'names of columns'],
    [{ name: 1 }, 'a string'],
    [{ defaults: [] }, 'an object of columns'],
    [{ generateId: 'uuid' }, 'a function'],
    [{ key: ['a', 'b'], generateId: () => 1 }, 'a key of one column'],
    [{ references: { a: undefined } }, '"references.a" takes a fake repository'],
    [{ references: { a: { to: 'self', onDelete: 'set default' } } }, "'cascade' or 'set null'"],
    [{ references: { a: { to: 'self', ondelete: 'cascade' } } }, 'Did you mean "onDelete"?'],
    [{ key: ['a', 'b'], references: { c: 'self' } }, 'whose key is one column'],
  ])('%#: an option is refused', ([options, text]) => {
    expect(() => fakeRepository(options)).toThrow(text);
  });
});

test.for([
  ['a value that no column holds', { email: { deep: { deeper: [() => {}] } } }, 'no column'],
  ['a character that Postgres refuses', { email: { deep: { deeper: ['\0'] } } }, 'NUL'],
] as const)("the stack for %s reaches the caller's line", async ([, row, text], t) => {
  const before = Error.stackTraceLimit;
  t.onTestFinished(() => void (Error.stackTraceLimit = before));
  Error.stackTraceLimit = 10;

  const error = await fakeRepository<any>()
    .insert(row)
    .catch((thrown) => thrown);

  expect(error.message).toContain(text);
  expect(error.stack).toContain('repository.test.ts');
  expect(Error.stackTraceLimit).toBe(10);
});

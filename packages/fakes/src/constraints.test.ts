import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { Money, PAIRS, Token } from '../../core/test/pairs.js';
import { fakeTables } from '../test/fake-tables.js';
import { codeOf } from '../test/shop.js';
import { CheckViolation, fakeRepository, snapshot } from './index.js';

test.for(PAIRS)('$name is told apart or refused', async ({ make }) => {
  const rows = fakeRepository<any>({ unique: ['value'] });
  for (const n of [1, 2]) {
    const outcome = await codeOf(rows.insert({ value: [make(n)] }));
    expect(outcome).toMatch(/^ok$|^22007$|no column can hold|cannot store|levels of nesting/);
  }
  const found = await rows.find({ where: { value: { eq: [make(1)] } } }).catch(() => []);
  expect(found.map(({ id }) => id)).not.toContain(found.length > 0 ? 2 : 1);
});

test.for([
  { where: { age: { lt: 9, [Symbol('gt')]: 1 } } },
  { where: { [Symbol('or')]: [] } },
  { orderBy: { [Symbol('age')]: 'asc' } },
])('%#: a symbol in a query is refused', async (query) => {
  await expect(fakeRepository<any>().find(query)).rejects.toThrow('has the symbol key');
});

describe('an entity', () => {
  class Props {
    constructor(private props: { email: string }) {}
    get email() {
      return this.props.email.trim();
    }
  }
  class Underscored {
    _email = 'a';
    get email() {
      return this._email;
    }
  }
  class Private {
    #props = { email: 'a' };
    get email() {
      return this.#props.email;
    }
  }
  class Serialised {
    #email = 'a';
    toJSON() {
      return { email: this.#email };
    }
  }

  test.for([new Props({ email: 'a' }), new Underscored(), new Private(), new Serialised()])(
    'keeps the columns that it shows: %o',
    async (entity) => {
      expect(await fakeRepository<any>().insert(entity)).toMatchObject({ id: 1, email: 'a' });
      const users = fakeRepository<any>({ unique: ['email'] });
      expect([await codeOf(users.insert(entity)), await codeOf(users.insert(entity))]).toEqual([
        'ok',
        '23505',
      ]);
    },
  );

  test('has a computed getter as a column only if the options name it', async () => {
    class Person {
      name = 'Ann';
      get initial() {
        return this.name[0];
      }
    }
    expect(await fakeRepository<any>().insert(new Person())).toEqual({ id: 1, name: 'Ann' });
    expect(await fakeRepository<any>({ unique: ['initial'] }).insert(new Person())).toMatchObject({
      initial: 'A',
    });
  });

  test('is refused if it shows nothing of its state, and as the value of a column', async () => {
    class Sealed {
      #email = 'a';
      read() {
        return this.#email;
      }
    }
    const rows = fakeRepository<any>();
    await expect(rows.insert(new Sealed())).rejects.toThrow('Pass an object of its columns.');
    for (const value of [new Money(1), new Token(1)])
      await expect(rows.insert({ value })).rejects.toThrow('no column can hold');
  });
});

describe('a key', () => {
  test('that is counted refuses what no integer column could hold', async () => {
    const rows = fakeRepository<any>();
    const notes = fakeRepository<any>({ references: { row: rows } });
    expect(await codeOf(rows.get(NaN))).toBe('22P02');
    await rows.insert({});
    const calls = [
      rows.get('abc'),
      rows.delete(1.5),
      rows.insert({ id: '' }),
      notes.insert({ row: 'abc' }),
      rows.get(2n ** 63n),
    ];
    expect(await Promise.all(calls.map(codeOf))).toEqual([
      '22P02',
      '22P02',
      '22P02',
      '22P02',
      '22003',
    ]);
  });

  test('may be a string that every row brings, but then no count joins them', async () => {
    const rows = fakeRepository<any>();
    expect(await rows.get('a')).toBeUndefined();
    await rows.insert({ id: 'a' });
    await expect(rows.insert({})).rejects.toThrow('holds string values');
    expect(await codeOf(fakeRepository<any>({ types: { id: 'text' } }).insert({}))).toBe('23502');
  });

  test('that is made as a UUID is one from the start, unless it is declared as text', async () => {
    const made: string[] = [];
    const generateId = () => made[made.push(randomUUID()) - 1];
    const rows = fakeRepository<any>({ generateId });
    expect(await codeOf(rows.get('missing'))).toBe('22P02');
    const { id } = await rows.insert({});
    expect([await rows.get(id.toUpperCase()), made]).toEqual([{ id }, [id]]);
    expect(
      await fakeRepository<any>({ generateId, types: { id: 'text' } }).get('missing'),
    ).toBeUndefined();
  });

  test('that pg gives as a string still sorts as a number', async () => {
    const rows = fakeRepository<any>({ generateId: (n) => String(n + 8), types: { id: 'bigint' } });
    await rows.insert([{}, {}]);
    expect(await rows.find({ orderBy: { id: 'asc' } })).toEqual([{ id: '9' }, { id: '10' }]);
    expect([await rows.get('09'), await codeOf(rows.get('x'))]).toEqual([{ id: '9' }, '22P02']);
  });
});

describe('a function of the row', () => {
  test('sees a column that was left out as null, and cannot change the row', async () => {
    const rows = fakeRepository<any>({
      unique: [{ name: 'live', by: 'email', where: (row) => row.deletedAt === null }],
      checks: { short: (row) => row.name.length < 3, meddling: (row) => (row.email = 'x') === 'x' },
    });
    expect(await rows.insert({ email: 'a' })).toEqual({ id: 1, email: 'a' });
    expect(await codeOf(rows.insert({ email: 'a' }))).toBe('23505');
    const error = await rows.insert({ name: 'long' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(CheckViolation);
    expect(error).toMatchObject({ code: '23514', table: 'fake', constraint: 'short' });
  });

  test('makes a unique key of the rows that it picks, also as they change', async () => {
    const rows = fakeRepository<any>({
      unique: [
        { name: 'lower', by: (row) => row.name.toLowerCase() },
        { name: 'live', by: 'email', where: (row) => row.live },
      ],
    });
    await rows.insert([{ name: 'A', email: 'a', live: true }, { email: 'a' }, { email: 'a' }]);
    await expect(rows.update(2, { name: 'a' })).rejects.toMatchObject({ constraint: 'lower' });
    await expect(rows.update(2, { live: true })).rejects.toThrow("(email)=('a') already exists");
    expect(await rows.count({ email: 'a' })).toBe(3);
  });

  test('gives a stored row its key once', async () => {
    let day = 1;
    const rows = fakeRepository<any>({ unique: [{ name: 'daily', by: () => day }] });
    await rows.insert({});
    day = 2;
    await rows.insert({});
    await rows.delete(1);
    expect(await codeOf(rows.insert({}))).toBe('23505');
    day = 1;
    expect(await codeOf(rows.insert({}))).toBe('ok');
  });

  test.for<[any, string]>([
    [{ checks: { a: () => undefined } }, 'The check a must return true, false or null'],
    [{ checks: { a: async () => false } }, 'The check a must return true, false or null'],
    [{ checks: { a: (row: any) => row.id.trim() } }, 'is not a function'],
    [{ unique: [{ name: 'a', by: () => {} }] }, 'returned undefined'],
    [{ unique: [{ name: 'a', by: 'a', where: () => 1 }] }, 'The "where" of a must return true'],
    [{ references: { a: () => undefined } }, 'takes a fake repository'],
  ])('%#: a mistake in it never lets a row in', async ([options, text]) => {
    await expect(fakeRepository<any>(options).insert({})).rejects.toThrow(text);
  });
});

test.for<[any, string]>([
  [{ unique: [{ by: () => 1 }] }, 'a name with a computed or partial key'],
  [{ unique: [{ by: 'a', were: () => true }] }, 'Did you mean "where"?'],
  [{ checks: { a: true } }, 'a function of the row'],
  [{ types: { a: 'int' } }, "'integer'"],
  [{ references: { 'a, b': 'self' } }, 'whose key is 2 columns'],
  [{ references: { a: { to: 'self', toColumns: 'b' } } }, 'a key or unique'],
])('%#: refuses wrong options', ([options, text]) => {
  expect(() => fakeRepository<any>(options)).toThrow(text);
});

test('a change to one column of a compound key is checked', async () => {
  const rows = fakeRepository<any>({ unique: [['a', 'b']] });
  await rows.insert([1, 2].map((b) => ({ a: 1, b })));
  expect(await codeOf(rows.update(2, { b: 1 }))).toBe('23505');
});

test('restoring one table cannot break a compound reference', async () => {
  const { tenants, members, invoices } = fakeTables();
  await tenants.insert({ slug: 'a' });
  const before = snapshot([members]);
  await members.insert({ tenant: 1, email: 'a' });
  await invoices.insert({ id: randomUUID(), tenant: 1, member: 1 });
  expect(() => before.restore()).toThrow('(tenant, member)=(1, 1) would not be present');
});

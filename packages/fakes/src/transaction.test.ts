import { describe, expect, test } from 'vitest';
import { gate, settle, shop } from '../test/shop.js';
import { snapshot, transaction } from './index.js';

const emailsOf = async (users: ReturnType<typeof shop>['users']) =>
  (await users.find({ orderBy: { email: 'asc' } })).map(({ email }) => email).join('');

test('others see nothing until the commit', async () => {
  const { users, orders } = shop();
  await users.insert([{ email: 'a' }, { email: 'b' }]);
  const { open, opened } = gate();
  const running = transaction([users, orders], async () => {
    await users.insert({ email: 'c' });
    await users.update(1, { email: 'd' });
    await users.delete(2);
    await opened;
    return emailsOf(users);
  });
  await settle();
  expect([await emailsOf(users), await users.get(3), await users.count({ email: 'd' })]).toEqual([
    'ab',
    undefined,
    0,
  ]);
  await expect(orders.insert({ userId: 3 })).rejects.toMatchObject({ code: '23503' });
  open();
  expect([await running, await emailsOf(users)]).toEqual(['cd', 'cd']);
});

describe.for([
  ['at the top', (_: any, work: () => Promise<void>) => work()],
  ['inside one transaction', transaction],
] as const)('%s', ([, around]) => {
  test('a throw undoes its own writes only, whatever ran between its awaits', async () => {
    const { users } = shop();
    await around([users], async () => {
      const { open, opened } = gate();
      const failing = transaction([users], async () => {
        await users.insert({ email: 'a' });
        await opened;
        await users.insert({ email: 'b' });
        throw new Error(await emailsOf(users));
      });
      await users.insert({ email: 'c' });
      await transaction([users], () => users.insert({ email: 'd' }));
      open();
      await expect(failing).rejects.toThrow('abcd');
    });
    expect(await emailsOf(users)).toBe('cd');
  });

  test('two transactions that count do not lose a step', async () => {
    const { users } = shop();
    await users.insert({ email: 'a', age: 0 });
    const step = () =>
      transaction([users], async () => {
        await users.update(1, ({ age }) => ({ age: age! + 1 }));
        await settle();
      });
    await around([users], async () => void (await Promise.all([step(), step(), step()])));
    expect(await users.get(1)).toMatchObject({ age: 3 });
  });

  test('a deadlock fails one of the two', async () => {
    const { users } = shop();
    const both = (first: string, second: string) =>
      transaction([users], async () => {
        await users.insert({ email: first });
        await settle();
        await users.insert({ email: second });
      });
    await around([users], async () => {
      expect(await Promise.allSettled([both('a', 'b'), both('b', 'a')])).toMatchObject([
        { status: 'fulfilled' },
        { reason: { code: '40P01' } },
      ]);
    });
    expect(await emailsOf(users)).toBe('ab');
  });
});

test('an outer throw undoes what inner transactions did, cascades and their repositories too', async () => {
  const { users, orders } = shop('cascade');
  await users.insert({ email: 'a' });
  await orders.insert({ userId: 1 });
  const outer = transaction([users], async () => {
    await users.delete(1);
    await transaction([orders], () => orders.insert([{ userId: null }, { userId: null }]));
    throw new Error(`${await orders.count()} orders`);
  });
  await expect(outer).rejects.toThrow('2 orders');
  expect(await orders.find()).toEqual([{ id: 1, userId: 1 }]);
});

test('a caught violation aborts the transaction, unless a nested one took it', async () => {
  const { users } = shop();
  const twice = () => users.insert([{ email: 'x' }, { email: 'x' }]);
  const careless = transaction([users], async () => {
    await users.insert({ email: 'a' });
    await twice().catch(() => {});
    await expect(users.count()).rejects.toThrow('in a nested transaction()');
  });
  await expect(careless).rejects.toMatchObject({ code: '25P02', cause: { code: '23505' } });
  await transaction([users], async () => {
    await transaction([users], twice).catch(() => {});
    await users.insert({ email: 'b' });
  });
  expect(await emailsOf(users)).toBe('b');
});

test('a repository that is not listed is another connection, and cannot hang the test', async () => {
  const { users, orders } = shop();
  await users.insert({ email: 'a' });
  const running = transaction([users], async () => {
    await orders.insert({ userId: null });
    await users.delete(1);
    await orders.insert({ userId: 1 });
  });
  await expect(running).rejects.toThrow('give transaction() every repository');
  expect([await users.count(), await orders.count()]).toEqual([1, 1]);
});

test('work that outlives its transaction goes on outside it, but a nested transaction fails', async () => {
  const { users } = shop();
  const { open, opened } = gate();
  const stray: Promise<unknown>[] = [];
  await transaction([users], () => {
    stray.push(opened.then(() => users.insert({ email: 'a' })));
    stray.push(transaction([users], () => users.insert({ email: 'b' }).then(() => opened)));
  });
  open();
  expect(await Promise.allSettled(stray)).toMatchObject([
    { status: 'fulfilled' },
    { reason: { code: '25P01' } },
  ]);
  expect(await emailsOf(users)).toBe('a');
});

test('wrong arguments say what to pass', async () => {
  const { users } = shop();
  for (const repositories of [users, [], [users, {}]]) {
    await expect(transaction(repositories as any, () => {})).rejects.toThrow(
      'as in [users, orders]',
    );
  }
  await expect(transaction([users], Promise.resolve() as any)).rejects.toThrow('needs a function');
});

describe('snapshot', () => {
  test('brings back rows, indexes and ids, again and again', async () => {
    const { users, orders } = shop();
    await users.insert({ email: 'a' });
    const saved = snapshot([users, orders]);
    for (let round = 0; round < 2; round++) {
      await users.update(1, { email: 'b' });
      expect(await users.insert({ email: 'c' })).toMatchObject({ id: 2 });
      await orders.insert({ userId: 2 });
      saved.restore();
      expect([await users.find(), await orders.count()]).toEqual([[{ id: 1, email: 'a' }], 0]);
      expect([await users.count({ email: 'a' }), await users.count({ email: 'b' })]).toEqual([
        1, 0,
      ]);
    }
  });

  test('refuses to leave a dangling reference', async () => {
    const { users, orders } = shop();
    const saved = snapshot([users]);
    await orders.insert({ userId: (await users.insert({ email: 'a' })).id });
    expect(saved.restore).toThrow('Put both repositories in the snapshot.');
    expect(await users.count()).toBe(1);
  });

  test('refuses to mix with a transaction', async () => {
    const { users } = shop();
    const saved = snapshot([users]);
    await expect(transaction([users], () => snapshot([users]))).rejects.toThrow(
      'outside transaction()',
    );
    const running = transaction([users], () => users.insert({ email: 'a' }));
    expect(saved.restore).toThrow('still open');
    await running;
  });
});

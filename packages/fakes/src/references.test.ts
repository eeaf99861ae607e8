import { expect, test } from 'vitest';
import { codeOf, gate, settle } from '../test/shop.js';
import { fakeRepository, transaction } from './index.js';

/** Teams 1 and 2 have the codes a and b, and team 3 has none. Player 1 is in a, and 2 in no team. */
async function league(reference: object = {}) {
  const teams = fakeRepository<any>({
    name: 'teams',
    unique: ['code', 'name', { name: 'one_motto', by: (row) => row.motto }],
  });
  const players = fakeRepository<any>({
    references: { team: { to: teams, toColumns: 'code', ...reference } },
  });
  await teams.insert([{ code: 'a' }, { code: 'b' }, {}]);
  await players.insert([{ team: 'a' }, {}]);
  return { teams, players };
}

type Step = (tables: Awaited<ReturnType<typeof league>>) => Promise<unknown>;

const steps = {
  'join a': ({ players }) => players.insert({ team: 'a' }),
  'join b': ({ players }) => players.insert({ team: 'b' }),
  'join c': ({ players }) => players.insert({ team: 'c' }),
  'move to b': ({ players }) => players.update(1, { team: 'b' }),
  'move to c': ({ players }) => players.update(1, { team: 'c' }),
  leave: ({ players }) => players.delete(1),
  train: ({ players }) => players.update(1, { fit: true }),
  'found a': ({ teams }) => teams.insert({ code: 'a' }),
  'found c': ({ teams }) => teams.insert({ code: 'c' }),
  'close a': ({ teams }) => teams.delete(1),
  'close b': ({ teams }) => teams.delete(2),
  'close the third': ({ teams }) => teams.delete(3),
  'recode a': ({ teams }) => teams.update(1, { code: 'x' }),
  'recode b': ({ teams }) => teams.update(2, { code: 'x' }),
  'name a': ({ teams }) => teams.update(1, { name: 'A' }),
  'name b': ({ teams }) => teams.update(2, { name: 'B' }),
  'cheer b': ({ teams }) => teams.update(2, { motto: 'Go' }),
} satisfies Record<string, Step>;
type Name = keyof typeof steps;

test.for<[Name[], string, string]>([
  [['join c'], '23503', '23503'],
  [['recode a'], '23503', '23503'],
  [['close the third', 'name a', 'close b'], 'ok', 'ok'],
  [['join c', 'found c'], '23503', 'ok'],
  [['close a', 'found a'], '23503', 'ok'],
  [['close a', 'leave'], '23503', 'ok'],
  [['move to c', 'leave'], '23503', 'ok'],
  [['move to c', 'train'], '23503', '23503'],
])('%j gives %s, and %s if the reference is deferred', async ([names, ...codes]) => {
  for (const [i, deferred] of [false, true].entries()) {
    const tables = await league({ deferred });
    const work = transaction(Object.values(tables), async () => {
      for (const name of names) await steps[name](tables);
    });
    expect(await codeOf(work)).toBe(codes[i]);
  }
});

test('outside a transaction, a deferred reference is checked at once', async () => {
  const { teams } = await league({ deferred: true });
  await expect(teams.delete(1)).rejects.toThrow(`(team)=('a') still refers to a row of "teams"`);
});

test.for([
  ['cascade', [{ id: 2 }]],
  ['set null', [{ id: 2 }, { id: 1, team: null }]],
] as const)('%s reaches the rows that refer to the deleted one', async ([onDelete, left]) => {
  const { teams, players } = await league({ onDelete });
  await teams.delete(3);
  await teams.delete(1);
  expect(await players.find()).toEqual(left);
});

test.for<[Name, Name, 'waits' | 'goes on', string, object?]>([
  ['found c', 'found c', 'waits', '23505'],
  ['close b', 'join b', 'waits', '23503'],
  ['recode b', 'join b', 'waits', '23503'],
  ['name b', 'join b', 'waits', 'ok'],
  ['cheer b', 'join b', 'goes on', 'ok'],
  ['close b', 'join a', 'goes on', 'ok'],
  ['join b', 'close b', 'waits', '23503'],
  ['join b', 'name b', 'waits', 'ok'],
  ['join b', 'name b', 'goes on', 'ok', { deferred: true }],
  ['move to b', 'name b', 'waits', 'ok'],
  ['join b', 'cheer b', 'goes on', 'ok'],
  ['train', 'name a', 'goes on', 'ok'],
  ['leave', 'close a', 'waits', 'ok'],
  ['name b', 'cheer b', 'waits', 'ok'],
  ['join a', 'name b', 'goes on', 'ok'],
  ['name a', 'train', 'goes on', 'ok'],
  ['name a', 'name b', 'goes on', 'ok'],
])('while "%s" is not committed, "%s" %s and gives %s', async (row) => {
  const [first, second, pace, code, reference] = row;
  const tables = await league(reference);
  const { open, opened } = gate();
  const holding = transaction(Object.values(tables), () => steps[first](tables).then(() => opened));
  await settle();
  const outcome = codeOf(steps[second](tables));
  const seen = await Promise.race([outcome.then(() => 'goes on'), settle().then(() => 'waits')]);
  open();
  await holding;
  expect([seen, await outcome]).toEqual([pace, code]);
});

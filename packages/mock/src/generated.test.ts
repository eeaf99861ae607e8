import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { standIn } from '../test/scope.js';
import { mockFromTable, type DropIns, type MemberTable, type TestScope } from './generated.js';
import { arg, expectCall, when } from './index.js';

interface Store<V> {
  get(key: string): Promise<V>;
  size(): number;
  close?(): Promise<void>;
  name: string;
  ttl?: number;
  [Symbol.asyncDispose](): Promise<void>;
}

const table: MemberTable = {
  name: 'Store',
  members: [
    ['get', 'async'],
    ['size', 'method'],
    ['close', 'async', 'optional'],
    ['name', 'property'],
    ['ttl', 'property', 'optional'],
    [Symbol.asyncDispose, 'async'],
  ],
};

function mockStore<V>(t: TestScope, dropIns?: DropIns<Store<V>>): Store<V> {
  return mockFromTable<Store<V>>(t, table, dropIns);
}

test('spreads and prints like a real object', async (t) => {
  const store = mockStore<number>(t, { name: '' });
  const copy = { ...store };
  when(store.get).resolves(1);
  expect(Reflect.ownKeys(copy)).toEqual(['name', 'get', 'size', Symbol.asyncDispose]);
  expect([typeof store, await copy.get('a'), inspect(store)]).toEqual([
    'object',
    1,
    '[mock Store]',
  ]);
  expect(mockStore(t)).not.toEqual(mockStore(t));
  expect(JSON.stringify(await Promise.resolve(mockStore(t)))).toBe('{}');
});

test('has an optional member only once it is set', async (t) => {
  const store = mockStore(t);
  expect([store.close, store.ttl, 'close' in store, 'name' in store]).toEqual([
    undefined,
    undefined,
    false,
    true,
  ]);
  expectCall(() => store.close?.()).resolves();
  when(() => store.ttl).returns(0);
  expect(['close' in store, { ...store }.ttl]).toEqual([true, 0]);
  await store.close?.();
});

test('an unset property fails by name, even if that is caught', (t) => {
  const scope = standIn(t);
  const store = mockStore(scope);
  expect(() => store.name).toThrow(
    /^Unset property: Store.name\n {2}at src\/generated.test.ts:\d+/,
  );
  expect(scope.end).toThrow('Unset property: Store.name');
});

test('an async method rejects where another throws', async (t) => {
  const scope = standIn(t);
  const store = mockStore<number>(scope);
  const down = new Error('down');
  when(() => store.get('a')).throws(down);
  expectCall(() => store[Symbol.asyncDispose]());
  await expect(store.get('a')).rejects.toBe(down);
  await expect(store.get('b')).rejects.toThrow('Unexpected call: Store.get("b")');
  await expect(store[Symbol.asyncDispose]()).resolves.toBeUndefined();
  void store.get('floating');
  expect(() => store.size()).toThrow('Unexpected call: Store.size()');
  expect(scope.end).toThrow('Store.get("floating")');
});

test('a misspelt member gets the nearest name', (t) => {
  const guess = 'Store has no member "gett". Did you mean "get"?';
  expect(() => mockStore(t, { gett: async () => 1 } as any)).toThrow(guess);
  expect(() => when(() => (mockStore(t) as any).gett('a'))).toThrow(guess);
});

test('call and index signatures', async (t) => {
  type Fetch = { (url: string): Promise<string>; retries: number };
  const fetch = mockFromTable<Fetch>(t, {
    name: 'Fetch',
    call: 'async',
    members: [['retries', 'property']],
  });
  when(fetch).resolves('ok');
  expect([await fetch('/'), await fetch.call(null, '/'), fetch.name]).toEqual([
    'ok',
    'ok',
    'Fetch',
  ]);

  const env = mockFromTable<Record<string, string>>(
    t,
    { name: 'Env', index: 'property', members: [] },
    { A: 'a' },
  );
  when(() => env.B).returns('b');
  expect([env.A, env.B, env.C]).toEqual(['a', 'b', undefined]);

  const rpc = mockFromTable<Record<string, () => Promise<void>>>(standIn(t), {
    name: 'Rpc',
    index: 'async',
    members: [],
  });
  await expect(rpc['get-user']?.()).rejects.toThrow('Unexpected call: Rpc["get-user"]()');
});

test('a listed then stays away until it is stubbed', async (t) => {
  const query = mockFromTable<PromiseLike<number>>(t, {
    name: 'Query',
    members: [['then', 'method']],
  });
  expect(await query).toBe(query);
  when(() => query.then(arg.any(), arg.any())).answers((resolve) => resolve(7));
  expect(await query).toBe(7);
});

test('a table of another shape, or a missing context, is refused', (t) => {
  const unknownKind = { name: 'A', members: [['a', 'field']] } as any;
  expect(() => mockFromTable(t, unknownKind)).toThrow('Generate the mocks again');
  expect(() => mockStore(undefined as any)).toThrow("mockStore() needs the test's context");
});

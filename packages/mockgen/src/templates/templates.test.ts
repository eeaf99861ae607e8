import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expectCall, when } from '@kit/mock';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { project, tsconfig } from '../../test/project.js';

const hooks: (() => void)[] = [];
afterAll(() => hooks.forEach((hook) => hook()));

const options = { lib: ['esnext'], types: ['node'], verbatimModuleSyntax: true };
const p = project(
  { onTestFinished: (hook) => hooks.push(hook) },
  { 'tsconfig.json': tsconfig(options) },
);
let kit: any, funcs: any, redis: any, flush: symbol;

beforeAll(async () => {
  cpSync(fileURLToPath(new URL('../../testdata/hard', import.meta.url)), p.path('.'), {
    recursive: true,
  });
  p.install();
  await p.generate();
  const config = p.read('.mockgen.yaml').replace('dir: mocks', 'dir: funcs\ntemplate: funcs');
  p.write({ 'funcs.yaml': config });
  await p.generate('--config', 'funcs.yaml');
  kit = await import(p.path('mocks/all.ts'));
  redis = await import(p.path('mocks/ioredis.ts'));
  funcs = await import(p.path('funcs/all.ts'));
  ({ flush } = await import(p.path('src/shapes.ts')));
}, 120_000);

/** A scope whose failures are not this test's. */
const apart = ({ task }: { task: unknown }) => ({ task, onTestFinished: () => {} });

test('the output compiles under the strictest settings', { timeout: 120_000 }, () => {
  expect(p.compile()).toBe('');
});

test('all takes objects, functions and classes, and no unions, arrays or brands', () => {
  const names = Object.keys(kit).map((name) => name.replace('mock', ''));

  expect(names.sort().join(' ')).toBe(
    'Admin Both Clashing Clock Error Factory Gateway Handlers Hash Mapper Pool PoolClient Queue ' +
      'Readable Repository Settings Shadow Store Table User',
  );
});

test('the table gives each public member its kind', () => {
  const tableOf = (name: string) =>
    p
      .read('mocks/all.ts')
      .split(`name: '${name}',\n`)[1]!
      .split('};')[0]!
      .replace(/\s+/g, ' ')
      .trim();

  expect(tableOf('Store')).toBe(
    "members: [ ['404', 'method'], ['chain', 'method'], ['close', 'async'], ['content-type', 'method'], " +
      String.raw`['count', 'async'], ['get', 'async'], ['it\'s \\ "odd"\n', 'method'], ['map', 'method'], ` +
      "['name', 'property'], ['onError', 'property'], ['ping', 'async', 'optional'], ['size', 'property'], " +
      "['ttl', 'property', 'optional'], ['watch', 'method'], [Symbol.asyncIterator, 'method'], [flush, 'async'], ],",
  );
  expect(tableOf('Clock')).toBe("members: [ ['now', 'method'], ['wait', 'async'], ],");
  expect(tableOf('Hash')).toBe("members: [], call: 'async',");
  expect(tableOf('Factory')).toBe("members: [], call: 'method',");
  expect(tableOf('Handlers')).toBe("members: [], index: 'async',");
  expect(tableOf('Settings')).toBe("members: [], index: 'property',");
});

describe('mock', () => {
  test('has its name in failures, and rejects in an async method', async (t) => {
    const store = kit.mockStore(apart(t));

    await expect(store.get('a')).rejects.toThrow('Store.get("a")');
    await expect(store[flush]()).rejects.toThrow('Unexpected call');
    expect(() => store.chain()).toThrow('Store.chain()');
  });

  test('fails by name on an unset property, and lacks unset optional members', (t) => {
    const store = kit.mockStore(apart(t));

    expect(() => store.size).toThrow('Store.size');
    expect([store.ping, store.ttl, 'ping' in store]).toEqual([undefined, undefined, false]);
  });

  test('spreads like a real object', async (t) => {
    const store = kit.mockStore(t, { name: 'users' });
    when(store.get).resolves('a');
    const copy = { ...store };

    expect([copy.name, await copy.get('key')]).toEqual(['users', 'a']);
  });

  test('stands in for ioredis, pg and a stream', async (t) => {
    const [cache, pool, client] = [redis.mockRedis(t), kit.mockPool(t), kit.mockPoolClient(t)];
    when(() => cache.get('a')).resolves('1');
    when(pool.connect).resolves(client);
    expectCall(client.release);
    const stream = kit.mockReadable(t, { read: () => 'chunk' });

    (await pool.connect()).release();
    expect([await cache.get('a'), stream.read()]).toEqual(['1', 'chunk']);
    await expect(redis.mockRedis(apart(t)).hgetall('a')).rejects.toThrow('Redis.hgetall');
  });
});

describe('funcs', () => {
  test('imports nothing of Kit', () => {
    expect(p.read('funcs/all.ts')).not.toContain('@kit/');
  });

  test('calls a replaceable function, and logs the arguments', async () => {
    const { mockStore } = funcs;
    const store = mockStore({ get: async () => 'first' });
    expect(await store.mock.get('a')).toBe('first');

    store.funcs.get = async () => 'second';
    expect(await store.mock.get('b')).toBe('second');
    expect(store.calls.get).toEqual([['a'], ['b']]);
    expect([store.calls.close, store.calls.colse]).toEqual([[], undefined]);
  });

  test('names a member that is not set', async () => {
    const { mock } = funcs.mockStore();

    expect(() => mock.chain()).toThrow('Store.chain was called, but is not set.');
    await expect(mock[flush]()).rejects.toThrow('Store.Symbol(flush) was called');
    expect(() => mock.size).toThrow('Store.size was read, but is not set.');
    expect([mock.ping, mock.ttl, 'ping' in mock]).toEqual([undefined, undefined, false]);
  });

  test('spreads, and keeps what is assigned', () => {
    const { mock } = funcs.mockStore({ chain: () => 'chained' });
    mock.size = 3;
    const copy = { ...mock };

    expect([copy.size, copy.chain(), 'name' in copy]).toEqual([3, 'chained', false]);
  });

  test('can be spied on', () => {
    const { mock, calls } = funcs.mockStore({ chain: () => 'chained' });
    const spy = vi.spyOn(mock, 'chain');

    expect([mock.chain(1), spy.mock.calls, calls.chain]).toEqual(['chained', [[1]], [[1]]]);
  });

  test('keeps members apart from its own names', () => {
    const { mock, calls } = funcs.mockClashing({
      calls: () => 7,
      funcs: () => 'f',
      call_: () => 1,
    });

    expect([mock.calls(), mock.funcs(), mock('a')]).toEqual([7, 'f', 1]);
    expect([calls.calls, calls.call, calls.call_]).toEqual([[[]], [], [['a']]]);
    expect(() => mock.toString()).toThrow('Clashing.toString was called');
  });

  test('serves constructors and index signatures', async () => {
    const made = {};
    const handlers = funcs.mockHandlers({ paid: async () => 'ok' });

    expect(new (funcs.mockFactory({ call: () => made }).mock)(1)).toBe(made);
    expect(await (await handlers.mock).paid(5)).toBe('ok');
    expect(handlers.calls.paid).toEqual([[5]]);
    await expect(handlers.mock.lost()).rejects.toThrow('Handlers.lost was called');
    expect(funcs.mockSettings({ a: 'b' }).mock.a).toBe('b');
  });
});

import { describe, expect, test, vi } from 'vitest';
import { standIn, thrownBy } from '../test/scope.js';
import type { Client, Reply, Sink } from '../test/shop.js';
import { mockFromTable } from './generated.js';
import { arg, calls, expectCall, inOrder, lenient, mock, spy, when } from './index.js';

describe('nested members', () => {
  test('are as strict as any, in both forms, even if the code took them first', async (t) => {
    const scope = standIn(t);
    const client = mock<Client>(scope);
    const { user } = client;
    when(() => client.user.findMany()).resolves(['a']);
    expectCall(client.user.remove).resolves();
    expect(await user.findMany()).toEqual(['a']);
    expect(() => client.post.findMany()).toThrow('Unexpected call: client.post.findMany()');
    expect(scope.end).toThrow('Unmet expectation: client.user.remove(...)');
  });

  test('can be properties, or have the names that every function has', (t) => {
    const app = mock<any>(t);
    when(() => app.config.db.port).returns(5432);
    when(() => app.user.name).returns('Alice');
    when(() => app.rpc.call('ping')).returns('pong');
    when(() => app.log.call(null, 1)).returns('logged');
    expect([app.config.db.port, app.user.name, app.rpc.call('ping'), app.log(1)]).toEqual([
      5432,
      'Alice',
      'pong',
      'logged',
    ]);
    expect({ ...app.config.db }).toEqual({ port: 5432 });
  });

  test('work on a property of a generated mock', async (t) => {
    const client = mockFromTable<Client>(t, { name: 'Client', members: [['user', 'property']] });
    expectCall(() => client.user.findMany()).resolves([]);
    expect(await client.user.findMany()).toEqual([]);
  });

  test('a method has none', (t) => {
    const sink = mock<Sink>(t);
    when(sink.take).returns('');
    expect((sink.take as any).displayName).toBeUndefined();
  });
});

describe('chains', () => {
  test('every step must match', (t) => {
    const scope = standIn(t);
    const reply = mock<Reply>(scope);
    expectCall(() => reply.status(400).json({ error: 'bad' }));
    expect(() => reply.status(500)).toThrow(
      /Unexpected call: reply.status\(500\)[^]*- argument 1: 400/,
    );
    expect(() => reply.status(400).json({})).toThrow('Unexpected call: reply.status(400).json({})');
    expect(() => reply.json({ error: 'bad' })).toThrow('Still expected');
    expect(scope.end).toThrow('Unmet expectation: reply.status(400).json({ error: "bad" })');
  });

  test('a field after a call is a part of the rule', (t) => {
    const context = mock<any>(t);
    when(() => context.request().user).returns({ role: 'guest' });
    expect(context.request().user).toEqual({ role: 'guest' });
  });

  test('chains that begin alike share their results, and counts span them', (t) => {
    const db = mock<any>(t);
    when(() => db.table('a').where(1).first()).returns('a1');
    const table = db.table('a');
    when(() => db.table('a').where(2).first()).returns('a2');
    inOrder(expectCall(() => db.table(arg.any()).drop()).times(2), expectCall(db.close));
    expect([table.where(1).first(), table.where(2).first()]).toEqual(['a1', 'a2']);
    expect(db.table('a')).toBe(table);
    table.drop();
    db.table('b').drop();
    expect(db.table('b').drop).toHaveBeenCalledOnce();
    db.close();
  });

  test.for(['before', 'after'])('a wider chain %s it does not hide never()', (place, t) => {
    const reply = mock<Reply>(standIn(t));
    const allow = () => when(() => reply.status(arg.any()).json(arg.any())).returns(reply);
    if (place === 'before') allow();
    expectCall(() => reply.status(500).json(arg.any())).never();
    if (place === 'after') allow();
    expect(reply.status(200).json(1)).toBe(reply);
    expect(() => reply.status(500).json(1)).toThrow('Forbidden call: reply.status(500).json(1)');
  });

  test('a stub of the first step still answers, and the chain still means its arguments', (t) => {
    const scope = standIn(t);
    const reply = mock<Reply>(scope);
    when(reply.status).returns(reply);
    when(reply.json).returns(reply);
    expectCall(() => reply.status(400).json('first'));
    expectCall(() => reply.status(400).json('second'));
    reply.status(400).json('first');
    reply.status(500).json('second');
    expect(calls(reply.json)).toEqual([['first'], ['second']]);
    expect(thrownBy(scope.end).message).toMatch(
      /^Unmet expectation: reply.status\(400\).json\("second"\)/,
    );
  });

  test('on a spy, the steps before the last are real', (t) => {
    const db = spy(t, { table: (name: string) => ({ name: () => name, drop: () => 'dropped' }) });
    when(() => db.table('a').drop()).returns('spared');
    expect([db.table('a').drop(), db.table('a').name(), db.table('b').drop()]).toEqual([
      'spared',
      'a',
      'dropped',
    ]);
  });
});

describe('naming a call runs no real code', () => {
  function shop() {
    const ran: string[] = [];
    const customers = { del: (id: string) => ran.push(id), flush: () => ran.push('flush') };
    class Shop {
      customers = customers;
      get lazy() {
        ran.push('getter');
        return customers;
      }
      open() {
        ran.push('open');
        return customers;
      }
    }
    return { ran, real: new Shop() };
  }

  test.for<[string, (client: any) => unknown]>([
    ['a nested method', (client) => client.customers.del('c1')],
    ['one behind a getter', (client) => client.lazy.del('c1')],
    ['one behind a call', (client) => client.open().del('c1')],
    ['a getter', (client) => client.lazy],
    ['an assignment', (client) => (client.customers.del = 1)],
  ])('%s', ([, act], t) => {
    for (const make of [spy, mock] as (typeof spy)[]) {
      const { ran, real } = shop();
      const client = make(standIn(t), real);
      expectCall(() => act(client)).never();
      expect(ran).toEqual([]);
      expect(() => act(client)).toThrow('Forbidden call');
      expect(ran).not.toContain('c1');
    }
  });

  test.for<[string, (client: any, real: any, t: any) => unknown]>([
    ['got a real function', (client) => expectCall(client.customers.flush)],
    ['got a real function', (_, real) => expectCall(real.open)],
    ['got a real function', (_, __, t) => expectCall(mock<any>(t, shop().real).customers.flush)],
    ['takes one call', (client) => when(() => client.open(client.customers.del('c1')))],
    ['Did you mean "del"?', (client) => when(() => client.customers.dell('c1'))],
    [
      'has been read already',
      (client) => client.customers && when(() => client.customers.del('c1')),
    ],
    [
      'has a stub of its own',
      (client, real) =>
        when(() => client.lazy).returns(real.customers) && when(() => client.lazy.del('c1')),
    ],
    [
      'are named already',
      (client) => expectCall(() => client.lazy.del('c1')) && when(() => client.lazy),
    ],
  ])('%#: refuses with "%s"', ([text, name], t) => {
    const { ran, real } = shop();
    const scope = standIn(t);
    expect(() => name(spy(scope, real), real, scope)).toThrow(text);
    expect(ran).toEqual([]);
  });

  test('a chain is refused once its first step has given a real result', (t) => {
    const client = spy(t, shop().real);
    client.open();
    expect(() => expectCall(() => client.open().del('c1'))).toThrow('has given its result already');
  });

  test('a call on a real drop-in is watched, and passed on', (t) => {
    const scope = standIn(t);
    const headers = new Map<string, string>();
    const reply = mock<{ headers: typeof headers }>(scope, { headers });
    expectCall(() => reply.headers.set('cache-control', 'no-store'));
    expect(headers.size).toBe(0);
    reply.headers.set('etag', '1');
    expect([...headers]).toEqual([['etag', '1']]);
    expect(scope.end).toThrow('Unmet expectation: reply.headers.set("cache-control", "no-store")');
  });

  test('real members can still be arguments', (t) => {
    const done = vi.fn();
    const values = { db: { port: 1, done }, hosts: ['a'], url: new URL('a:b'), run() {} };
    const config = mock<typeof values>(t, values);
    const sink = mock<Sink>(t);
    const all = () => [
      config.db,
      { ...config.db },
      config.db.done,
      [...config.hosts],
      `${config.url.href}`,
      config.run,
    ];
    expectCall(() =>
      sink.take(...all(), arg.like({ db: config.db }), expect.arrayContaining([config.url])),
    );
    sink.take(...all(), values, [values.url]);
    expect(calls(sink.take)[0]?.[0]).toEqual(values.db);
  });
});

describe('assignments', () => {
  test('can be expected, and read back', (t) => {
    const scope = standIn(t);
    const response = mock<{ statusCode: number }>(scope, { statusCode: 200 });
    expectCall(() => (response.statusCode = 404));
    expect(response.statusCode).toBe(200);
    response.statusCode = 500;
    expect(response.statusCode).toBe(500);
    expect(scope.end).toThrow(
      /Unmet expectation: response.statusCode = 404[^]*closest call is response.statusCode = 500/,
    );
  });

  test('can be stubbed to throw, in a block and in a chain', (t) => {
    const page = mock<any>(t);
    when(() => {
      page.frame(1).title = '';
    }).throws(new RangeError('empty'));
    expect(() => (page.frame(1).title = '')).toThrow('empty');
  });
});

test('a lenient mock allows what is unset at any depth, and keeps to what is set', (t) => {
  const scope = standIn(t);
  const metrics = lenient<any>(scope);
  when(() => metrics.read('a')).returns(1);
  expectCall(() => metrics.http.count('error')).never();
  expect([metrics.read('a'), metrics.read('b'), metrics.http.count('ok')]).toEqual([
    1,
    undefined,
    undefined,
  ]);
  expect(calls(metrics.http.count)).toEqual([['ok']]);
  thrownBy(() => metrics.http.count('error'));
  expect(scope.end).toThrow('Forbidden call: metrics.http.count("error")');
});

describe('a naming function with a condition', () => {
  test.for<[string, (m: any) => () => unknown]>([
    ['&&', (m) => () => m.enabled && m.run()],
    ['&&', (m) => () => m.on && m.run()],
    ['&&', (m) => () => m.off && m.run()],
    ['||', (m) => () => m.open() || m.create()],
    ['??', (m) => () => m.cached ?? m.load()],
    ['m.enabled', (m) => () => (m.enabled ? m.run() : m.stop())],
    ['m.enabled', (m) => () => (m.enabled ? m.known() : m.stop())],
  ])('%#: is refused for its %s', ([condition, lambda], t) => {
    const m = mock<any>(t, { on: true, off: false, known() {} });
    expect(() => expectCall(lambda(m))).toThrow(`a condition, ${condition}, but can name only m.`);
  });

  test('is not one that works out an argument', (t) => {
    const m = mock<any>(t);
    const given: { id?: number } = {};
    expectCall(() => {
      const { handler } = m.events;
      return m.on(given.id ?? 1, { handler });
    });
    m.on(1, { handler: m.events.handler });
    expect(m.on).toHaveBeenCalledOnce();
  });
});

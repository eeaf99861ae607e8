import { EventEmitter } from 'node:events';
import { format, inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { standIn, thrownBy } from '../test/scope.js';
import { alice, FakeUsers, type Config, type Sink, type Users } from '../test/shop.js';
import { arg, calls, expectCall, mock, spy, when } from './index.js';

describe.for([
  ['a bare mock', (t: any) => mock<Users>(t)],
  ['a mock with drop-ins', (t: any) => mock<Users>(t, {})],
  ['a spy', (t: any) => spy<Users>(t, new FakeUsers())],
] as const)('%s is an ordinary value', ([, make]) => {
  test('await gives it back', async (t) => {
    const users = make(t);
    expect(await Promise.resolve(users)).toBe(users);
  });

  test('printing and diffing neither throw nor count', (t) => {
    const users: any = make(t);
    expectCall(users.count).never();
    expectCall(() => users.size).never();

    expect(inspect(users)).toMatch(/^\[(mock|spy)\]$/);
    expect(`${users} ${users.count}`).toMatch(/^\[(mock|spy)\] /);
    expect(format('%s %o %j', users, { users }, { users })).toContain('users');
    expect({ ...users }).toEqual({ ...users });
    expect(() => expect({ users }).toEqual({ users: 1 })).toThrow('to deeply equal');
    expect(() => expect(users).toStrictEqual(alice)).toThrow('to strictly equal');
    expect(t.task.name).not.toEqual(users);
    const listener = vi.fn();
    listener(users);
    expect(listener).toHaveBeenCalledWith(users);
    expect(() => expect(listener).toHaveBeenCalledWith(1)).toThrow('to be called with');
    expect(calls(users.count)).toEqual([]);
  });

  test('as an argument, it matches only itself', (t) => {
    const [one, other] = [make(t), make(t)];
    const sink = mock<Sink>(t, { take: () => 'no' });
    when(() => sink.take({ one })).returns('yes');
    expect([sink.take({ one }), sink.take({ one: other })]).toEqual(['yes', 'no']);
  });
});

describe('mock', () => {
  test('two mocks do not pass for each other in toEqual', (t) => {
    expect(mock(t)).not.toEqual(mock(t));
    expect(mock(t, {})).not.toEqual(mock(t, {}));
  });

  test('a type that has then can stub it', async (t) => {
    const query = mock<PromiseLike<number>>(t);
    when(() => query.then(arg.any(), arg.any())).answers((resolve) => resolve(7));
    expect(await query).toBe(7);
  });

  test('symbol keys, and names that every function has, can be stubbed', (t) => {
    const odd = mock<Iterable<number> & { name: string; call(n: number): number }>(t);
    when(() => odd[Symbol.iterator]()).answers(() => [1, 2].values());
    when(() => odd.name).returns('odd one');
    when(odd.call).returns(5);
    expect([[...odd], odd.name, odd.call(1)]).toEqual([[1, 2], 'odd one', 5]);
  });

  test('falsy drop-ins read back as given', (t) => {
    const values = { a: 0, b: '', c: false, d: null, e: undefined, f: NaN, g: 0n, name: '' };
    expect({ ...mock<typeof values>(t, values) }).toStrictEqual(values);
  });

  test('drop-in functions are recorded, and their this is the mock', (t) => {
    const users = mock<Users & { isEmpty(): boolean }>(t, {
      isEmpty(this: Users) {
        return this.count() === 0;
      },
    });
    when(users.count).returns(0);
    expect(users.isEmpty()).toBe(true);
    expect(calls(users.isEmpty)).toEqual([[]]);
  });

  test('an instance can be the drop-ins', async (t) => {
    const users = mock<Users>(t, new FakeUsers());
    await users.save(alice);
    expect(users.count()).toBe(1);
  });

  test('an assignment reads back, and leaves shared drop-ins alone', (t) => {
    const shared = { retries: 1 };
    const config = mock<Config & { onError?: () => void }>(t, shared);
    const onError = () => {};
    config.retries = 2;
    Object.defineProperty(config, 'onError', { value: onError });
    expect({ ...config }).toEqual({ retries: 2, onError });
    expect(shared).toEqual({ retries: 1 });
    delete config.onError;
    expect(['retries' in config, 'onError' in config]).toEqual([true, false]);
  });

  test('spreading keeps stubbed methods and constant properties', (t) => {
    const both = mock<Config & Sink>(t);
    when(() => both.retries).returns(3);
    when(both.take).returns('taken');
    const copy = { ...both };
    expect([copy.retries, copy.take()]).toEqual([3, 'taken']);
  });

  test('arithmetic on an unset property fails the test', (t) => {
    const scope = standIn(t);
    const config = mock<Config>(scope);
    expect(() => config.retries > 0).toThrow('Unset property: config.retries');
    expect(scope.end).toThrow('Unset property: config.retries');
  });

  test('a method is the same function each time, and works unbound', (t) => {
    const sink = mock<Sink>(t);
    expectCall(() => sink.take(1));
    const events = new EventEmitter().on('data', sink.take);
    events.emit('data', 1);
    expect(events.off('data', sink.take).emit('data', 2)).toBe(false);
    expect(inspect(sink.take)).toBe('[sink.take]');
  });

  test('a function type works with call, apply and bind', (t) => {
    const double = mock<(n: number) => number>(t, (n) => n * 2);
    when(() => double(0)).returns(-1);
    expect([double(0), double.call(null, 1), double.apply(null, [2])]).toEqual([-1, 2, 4]);
    expect(double.bind(null, 3)()).toBe(6);
    expect(calls(double)).toEqual([[0], [1], [2], [3]]);
  });

  test('a constructor can be mocked', (t) => {
    const Store = mock<typeof FakeUsers>(t);
    const store = mock<FakeUsers>(t);
    expectCall(() => new Store()).returns(store);
    expect(new Store()).toBe(store);
  });

  test('a caught error still fails the test, once however often it came', (t) => {
    const scope = standIn(t);
    const sink = mock<Sink>(scope);
    const [first] = [1, 1, 1].map((n) => thrownBy(() => sink.take(n)));
    expect(thrownBy(scope.end)).toBe(first);
  });

  test('every failure is reported, up to a bound', (t) => {
    const scope = standIn(t);
    const sink = mock<Sink>(scope);
    expectCall(mock<Users>(scope).count);
    for (let i = 0; i < 50; i++) thrownBy(() => sink.take(i));
    const error = thrownBy(scope.end);
    expect(error.errors).toHaveLength(11);
    expect(error.message).toMatch(/sink.take\(0\)[^]*Unmet expectation: mock.count/);
  });

  test('a late call throws, and rejects where nobody handles it', (t) => {
    const scope = standIn(t);
    const users = spy(scope, new FakeUsers());
    scope.end();
    const reject = vi.spyOn(Promise, 'reject').mockResolvedValue(undefined);
    t.onTestFinished(() => reject.mockRestore());
    const error = thrownBy(() => users.count());
    expect(error.message).toContain('Call after the test ended: users.count()');
    expect(error.message).toContain(t.task.name);
    expect(reject).toHaveBeenCalledWith(error);
  });
});

describe('spy', () => {
  test('reaches private fields through methods and getters', async (t) => {
    const users = spy(t, new FakeUsers());
    await users.save(alice);
    expect([users.size, users.count(), users instanceof FakeUsers]).toEqual([1, 1, true]);
    expect(users.constructor).toBe(FakeUsers);
    when(() => users.size)
      .returns(9)
      .passesThrough();
    expect([users.size, users.size]).toEqual([9, 1]);
  });

  test('keeps a fluent chain on the spy', (t) => {
    const users = spy(t, new FakeUsers());
    users.clear().clear();
    expect(calls(users.clear)).toHaveLength(2);
  });

  test('writes through, and has only what the real object has', (t) => {
    const real: Partial<Config> = { retries: 1, verbose: true };
    const config = spy(t, real);
    config.retries = 2;
    delete config.verbose;
    expect([real, { ...config }, config.proxy]).toEqual([
      { retries: 2 },
      { retries: 2 },
      undefined,
    ]);
  });

  test('works on frozen objects, built-ins, functions and classes', (t) => {
    const frozen = spy(t, Object.freeze({ one: () => Math.abs(1), Store: FakeUsers }));
    when(frozen.one).returns(2);
    expect(frozen.one()).toBe(2);
    expect(new frozen.Store()).toBeInstanceOf(frozen.Store);
    expect([
      ...spy(t, new Map([[1, 2]]))
        .set(3, 4)
        .keys(),
    ]).toEqual([1, 3]);
    const max = spy(t, Math.max);
    expect([max(1, 2), max.length, calls(max)]).toEqual([2, 2, [[1, 2]]]);
  });

  test('a getter that throws can be stubbed', (t) => {
    const client = spy(t, {
      get socket(): string {
        throw new Error('not connected');
      },
    });
    when(() => client.socket).returns('open');
    expect(client.socket).toBe('open');
  });
});

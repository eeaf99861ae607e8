import { describe, expect, test, vi } from 'vitest';
import { standIn, thrownBy } from '../test/scope.js';
import { alice, FakeUsers, type Config, type Sink, type Users } from '../test/shop.js';
import { arg, calls, expectCall, inOrder, mock, spy, when } from './index.js';

describe('answers', () => {
  test('follow each other, and the last repeats', async (t) => {
    const users = mock<Users>(t);
    const down = new Error('down');
    when(users.count)
      .returns(1)
      .throws(down)
      .answers(() => 3);
    when(() => users.findById(1))
      .rejects(down)
      .resolves(alice);

    expect(users.count()).toBe(1);
    expect(() => users.count()).toThrow(down);
    expect([users.count(), users.count()]).toEqual([3, 3]);
    await expect(users.findById(1)).rejects.toBe(down);
    expect([await users.findById(1), await users.findById(1)]).toEqual([alice, alice]);
  });

  test('the newest matching stub wins, then the drop-in', (t) => {
    const sink = mock<Sink>(t, { take: () => 'drop-in' });
    when(() => sink.take(1)).returns('old');
    when(() => sink.take(2)).returns('kept');
    when(() => sink.take(1)).returns('new');
    expect([1, 2, 3].map((n) => sink.take(n))).toEqual(['new', 'kept', 'drop-in']);
  });

  test('expectations come first, in order, then the stub', (t) => {
    const sink = mock<Sink>(t);
    expectCall(sink.take).returns('a').returns('b');
    when(sink.take).returns('stub');
    expectCall(sink.take).returns('c');
    expect([1, 2, 3, 4].map(() => sink.take())).toEqual(['a', 'b', 'c', 'stub']);
  });

  test('an expectation with no answer leaves that to a stub or a drop-in', (t) => {
    const sink = mock<Sink>(t, { take: () => 'drop-in' });
    const bare = mock<Sink>(t);
    when(() => sink.take(1)).returns('stub');
    expectCall(sink.take).times(2);
    expectCall(bare.take);
    expect([sink.take(1), sink.take(2), bare.take()]).toEqual(['stub', 'drop-in', undefined]);
  });

  test('a property can be stubbed in sequence, and expected', (t) => {
    const scope = standIn(t);
    const config = mock<Config>(scope);
    when(() => config.retries)
      .returns(1)
      .returns(2);
    expectCall(() => config.verbose).returns(true);
    expect([config.retries, config.retries]).toEqual([1, 2]);
    expect(scope.end).toThrow('Unmet expectation: config.verbose');
  });

  test('a lambda can reach through drop-ins and stubbed properties', (t) => {
    const config = mock<Config>(t, { retries: 3 });
    const inner = mock<Sink>(t);
    const deps = mock<{ a: Sink; b: Sink }>(t, { a: inner });
    when(() => deps.b).returns(inner);
    when(() => deps.a.take(config.retries)).returns('a');
    when(() => deps.b.take(4)).returns('b');
    expect([inner.take(3), inner.take(4)]).toEqual(['a', 'b']);
  });
});

describe('counts', () => {
  const counts = {
    once: (e: any) => e,
    'times(2)': (e: any) => e.times(2),
    'atLeast(2)': (e: any) => e.atLeast(2),
    'atMost(2)': (e: any) => e.atMost(2),
    'atLeast(1).atMost(2)': (e: any) => e.atLeast(1).atMost(2),
    'atMost(2).atLeast(1)': (e: any) => e.atMost(2).atLeast(1),
    never: (e: any) => e.never(),
  };
  const passing = {
    once: [1],
    'times(2)': [2],
    'atLeast(2)': [2, 3],
    'atMost(2)': [0, 1, 2],
    'atLeast(1).atMost(2)': [1, 2],
    'atMost(2).atLeast(1)': [1, 2],
    never: [0],
  };

  function passes(t: any, count: number, arrange: (scope: any) => Sink) {
    const scope = standIn(t);
    const sink = arrange(scope);
    for (let i = 0; i < count; i++) {
      try {
        sink.take('x');
      } catch {
        // Swallowed, as careless code would.
      }
    }
    try {
      scope.end();
      return true;
    } catch {
      return false;
    }
  }

  const names = Object.keys(counts) as (keyof typeof counts)[];
  const real = { take: () => 'real' };

  describe.for([
    ['a mock', (scope: any) => mock<Sink>(scope)],
    ['a drop-in', (scope: any) => mock<Sink>(scope, real)],
    ['a spy', (scope: any) => spy<Sink>(scope, real)],
  ] as const)('on %s', ([, make]) => {
    test.for(names)('%s', (name, t) => {
      const arrange = (scope: any) => {
        const sink = make(scope);
        counts[name](expectCall(() => sink.take('x')));
        return sink;
      };
      expect([0, 1, 2, 3].filter((count) => passes(t, count, arrange))).toEqual(passing[name]);
    });
  });

  test.for(names.slice(1))('no stub weakens %s', (name, t) => {
    const arrange = (scope: any) => {
      const sink = mock<Sink>(scope);
      when(sink.take).returns('before');
      counts[name](when(() => sink.take('x')).returns('counted'));
      when(sink.take).returns('after');
      return sink;
    };
    expect([0, 1, 2, 3].filter((count) => passes(t, count, arrange))).toEqual(passing[name]);
  });

  test.for([
    ['never', 0],
    ['atMost(2)', 2],
    ['times(2)', 3],
  ] as const)('a wider expectation does not hide calls from %s', ([name, most], t) => {
    const arrange = (scope: any) => {
      const sink = mock<Sink>(scope);
      expectCall(sink.take).atLeast(name === 'never' ? 0 : 1);
      counts[name](expectCall(() => sink.take('x')));
      return sink;
    };
    expect([most, most + 1].map((count) => passes(t, count, arrange))).toEqual([true, false]);
  });

  test('a count that is written after the calls is still checked', (t) => {
    const scope = standIn(t);
    const sink = mock<Sink>(scope);
    const stub = when(sink.take).returns('');
    sink.take();
    sink.take();
    stub.times(1);
    expect(scope.end).toThrow('Expected once, but called 2 times.');
  });
});

describe('inOrder', () => {
  function run(t: any, steps: string) {
    const scope = standIn(t);
    const [a, b] = [mock<Sink>(scope), mock<Sink>(scope)];
    inOrder(expectCall(a.take).atLeast(1), expectCall(b.take).times(2), expectCall(a.take));
    for (const step of steps) (step === 'a' ? a : b).take();
    scope.end();
  }

  test.for(['abba', 'aaabba'])('allows %s', (steps, t) => {
    expect(() => run(t, steps)).not.toThrow();
  });

  test.for(['b', 'aba', 'abbaa'])('refuses %s', (steps, t) => {
    expect(() => run(t, steps)).toThrow('Call out of order');
  });

  test('an optional step in between does not break the chain, nor does a stub', (t) => {
    const sink = mock<Sink>(standIn(t));
    when(sink.take).returns('');
    const step = (n: number) => expectCall(() => sink.take(n));
    inOrder(step(1), step(2).atMost(1), step(3));
    expect(() => sink.take(3)).toThrow(/after sink.take\(1\)/);
  });
});

describe('misuse says what to write', () => {
  const real = new FakeUsers();
  const cases: [string, (users: any, t: any) => unknown][] = [
    ['Write when(() => repo.find(1))', () => when(parseInt)],
    ['uses no mock', () => when(() => real.count())],
    ['needs a member of a mock', () => when(new FakeUsers().clear.bind(real))],
    ['which threw', () => when(() => JSON.parse(''))],
    ['needs a member of a mock', () => when(vi.fn())],
    ['needs a member of a mock, but got 3', () => when(3 as any)],
    ['For an optional member', (users) => when(users.then)],
    ['takes one call', (users) => when(() => users.save(users.count()))],
    ['with no async', (users) => when(async () => await users.count())],
    ['does more than read', (users) => when(() => !users.options.port)],
    ['does more than call', (users) => when(() => !users.request().user)],
    ['takes one property', (users) => when(() => users.first && users.second)],
    ['cannot name a delete', (users) => when(() => delete users.options)],
    ['needs a class', () => arg.instance({} as any)],
    ['an object literal of fields', () => arg.instance(Date, new Date())],
    ['Did you mean "count"?', (_, t) => when(() => spy<any>(t, real).cuont())],
    ['Did you mean "size"?', (_, t) => when(() => spy<any>(t, real).sise)],
    ['write returns()', (users) => when(users.count).answers(1 as any)],
    ['nothing behind', (users) => when(users.count).passesThrough()],
    ['whole number', (users) => expectCall(users.count).times(-1)],
    ['whole number', (users) => expectCall(users.count).atMost(1.5)],
    ['has a count already', (users) => expectCall(users.count).times(1).times(2)],
    ['has a count already', (users) => expectCall(users.count).times(2).atLeast(1)],
    ['at least 3 and at most 2', (users) => expectCall(users.count).atLeast(3).atMost(2)],
    ['has 2 answers', (users) => expectCall(users.count).returns(1).times(1).returns(2)],
    ['but got a stub', (users) => inOrder(when(users.count) as any, expectCall(users.save))],
    ['two or more', (users) => inOrder(expectCall(users.count))],
    ['calls(repo.save)', () => calls(real.count)],
    ['calls(repo.save)', (users) => (when(users.count).returns(1), calls(users))],
    ['no option "original"', (users) => calls(users.count, { original: true } as any)],
    ['write the value itself', () => arg.like(1)],
    ['needs a function', () => arg.where(1 as any)],
    ["needs the test's context", () => mock(undefined as any)],
    ['drop-in members', (_, t) => mock(t, 'users' as any)],
    ['Write spy(t, realObject)', (_, t) => spy(t, undefined as any)],
  ];

  test.for(cases)('%#: %s', ([text, misuse], t) => {
    const scope = standIn(t);
    const error = thrownBy(() => misuse(mock(scope), scope));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toContain(text);
  });

  test('inOrder after the calls', (t) => {
    const sink = mock<Sink>(t);
    const steps = [expectCall(() => sink.take(1)), expectCall(() => sink.take(2))];
    sink.take(2);
    sink.take(1);
    expect(() => inOrder(...steps)).toThrow('Move it before the code under test runs.');
  });

  test('a stub without an answer fails, called or not', (t) => {
    const scope = standIn(t);
    const sink = mock<Sink>(scope);
    when(sink.take);
    expect(scope.end).toThrow('To require the call, use expectCall().');
    const other = mock<Sink>(scope);
    when(other.take);
    expect(() => other.take()).toThrow('Stub without an answer');
  });

  test('a mock from a test that has ended', (t) => {
    const scope = standIn(t);
    const sink = mock<Sink>(scope);
    scope.end();
    expect(() => when(sink.take)).toThrow('Make a new mock in each test.');
  });
});

import assert from 'node:assert';
import { describe, expect, test, vi } from 'vitest';
import { standIn } from '../test/scope.js';
import { FakeUsers, type Client, type Sink, type Users } from '../test/shop.js';
import { mockFromTable } from './generated.js';
import { expectCall, lenient, mock, spy, when } from './index.js';

describe("vitest's call matchers", () => {
  test.for<[string, (t: any) => (...args: unknown[]) => unknown]>([
    ['a method', (t) => mock<Sink>(t).take],
    ['a drop-in', (t) => mock<Sink>(t, { take: () => '' }).take],
    ['a vi.fn() drop-in', (t) => mock<Sink>(t, { take: vi.fn() }).take],
    ['a spied method', (t) => spy<Sink>(t, { take: () => '' }).take],
    ['a nested method', (t) => mock<any>(t).a.b.take],
    ['a function', (t) => mock<Sink['take']>(t)],
    [
      'a generated method',
      (t) => mockFromTable<Sink>(t, { name: 'Sink', members: [['take', 'method']] }).take,
    ],
  ])('work on %s', ([, make], t) => {
    const take = make(t);
    expect(take).not.toHaveBeenCalled();
    when(take).returns('taken');
    take(1);
    take({ a: 2 });
    expect(take).toHaveBeenCalledTimes(2);
    expect(take).toHaveBeenNthCalledWith(1, 1);
    expect(take).toHaveBeenLastCalledWith({ a: 2 });
    expect(take).toHaveReturnedWith('taken');
    expect(() => expect(take).not.toHaveBeenCalled()).toThrow('to not be called');
    expect(() => expect(take).toHaveBeenCalledWith(3)).toThrow('to be called with');
    expect(() => expect(take).not.toHaveResolved()).toThrow('Await the call');
  });

  test('know the order among mocks, and never guess it against a vi.fn()', (t) => {
    const log = lenient<any>(t);
    const other = vi.fn();
    for (const call of [log.first, other, log.second]) call();
    expect(log.first).toHaveBeenCalledBefore(log.second);
    expect(() => expect(log.second).toHaveBeenCalledBefore(log.first)).toThrow('before');
    expect(() => expect(log.second).toHaveBeenCalledBefore(other)).toThrow('before');
    expect(() => expect(other).toHaveBeenCalledBefore(log.first)).toThrow('before');
  });

  test('refuse a whole mock, whose methods they would not see', async (t) => {
    const client = lenient<Client>(t);
    await client.user.findMany();
    expect(() => expect(client).not.toHaveBeenCalled()).toThrow('is not a spy');
    expect(() => expect(client.user).not.toHaveBeenCalled()).toThrow('is not a spy');
  });

  test('vi.spyOn can still wrap a method', (t) => {
    const sink = mock<Sink>(t, { take: () => 'drop-in' });
    const wrapped = vi.spyOn(sink, 'take').mockReturnValueOnce('once');
    expect([sink.take(), sink.take()]).toEqual(['once', 'drop-in']);
    wrapped.mockRestore();
    expect(sink.take()).toBe('drop-in');
  });

  test('a vi.fn() drop-in keeps its controls', (t) => {
    const sink = mock<Sink>(t, { take: vi.fn() });
    vi.mocked(sink.take).mockReturnValueOnce('once');
    expect(sink.take()).toBe('once');
    vi.mocked(sink.take).mockClear();
    expect(sink.take).not.toHaveBeenCalled();
  });
});

describe('a failed assertion fails the test, even if the code catches it', () => {
  const failing = {
    expect: () => expect('wrong').toBe('right'),
    'an async expect': async () => expect(await Promise.resolve('wrong')).toBe('right'),
    'node:assert': () => assert.strictEqual('wrong', 'right'),
  };
  const swallow = (run: () => unknown) => (async () => run())().catch(() => {});

  test.for(Object.entries(failing))('%s', async ([, check], t) => {
    const scope = standIn(t);
    const stubbed = mock<any>(scope);
    when(stubbed.send).answers(check);
    await swallow(stubbed.send);
    expect(scope.end).toThrow('right');
    await swallow(mock<any>(scope, { send: check }).send);
    expect(scope.end).toThrow('right');
    await swallow(mock<any>(scope, check));
    expect(scope.end).toThrow('right');
  });

  test("but not another error, nor a fake's own use of node:assert", async (t) => {
    class Picky extends FakeUsers {
      override count(): never {
        assert.fail('refused');
      }
    }
    const users = mock<Users>(t, new Picky());
    when(users.save).answers(() => Promise.reject(new Error('down')));
    expect(() => users.count()).toThrow('refused');
    await expect(users.save({} as any)).rejects.toThrow('down');
  });
});

test("NestJS's hooks do nothing until they are set up", (t) => {
  const scope = standIn(t);
  const provider = mock<any>(scope);
  expectCall(provider.onModuleDestroy);
  expect([provider.onModuleInit(), provider.onApplicationShutdown('SIGTERM')]).toEqual([
    undefined,
    undefined,
  ]);
  expect(scope.end).toThrow(/^Unmet expectation: provider.onModuleDestroy/);
});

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
    expect(take).toHaveResolvedWith('taken');
  });

  test('know the order among mocks and vi.fn()', (t) => {
    const log = lenient<any>(t);
    const other = vi.fn();
    for (const call of [log.first, other, log.second]) call();
    expect(log.first).toHaveBeenCalledBefore(log.second);
    expect(() => expect(log.second).toHaveBeenCalledBefore(log.first)).toThrow('before');
    expect(() => expect(log.second).toHaveBeenCalledBefore(other)).toThrow('before');
    expect(() => expect(other).toHaveBeenCalledBefore(log.first)).toThrow('before');
    expect(log.first).toHaveBeenCalledBefore(other);
    expect(log.second).toHaveBeenCalledAfter(other);
    expect(() => expect(other).not.toHaveBeenCalledBefore(log.second)).toThrow('before');
  });

  const fine = async () => 1;
  const broken = () => Promise.reject(new Error('down'));
  const stubbed = (t: any, first: (stub: any) => any) => {
    const take = mock<any>(t);
    first(when(take));
    return take;
  };
  test.for<[string, (t: any, answer: () => Promise<number>) => () => Promise<number>]>([
    ['answers', (t, answer) => stubbed(t, (stub) => stub.answers(answer))],
    ['returns', (t, answer) => stubbed(t, (stub) => stub.returns(answer()))],
    ['resolves', (t, answer) => stubbed(t, (stub) => stub.resolves(answer()))],
    [
      'resolves and rejects',
      (t, answer) => stubbed(t, (stub) => (answer === fine ? stub.resolves(1) : stub.rejects(1))),
    ],
    ['a drop-in', (t, answer) => mock<any>(t, { answer }).answer],
    ['a vi.fn() drop-in', (t, answer) => mock<any>(t, { answer: vi.fn(answer) }).answer],
    ['a spy', (t, answer) => spy(t, { answer }).answer],
  ])('see what a promise from %s came to', async ([, make], t) => {
    const [good, bad] = [make(t, fine), make(t, broken)];
    await Promise.allSettled([good(), bad()]);
    expect(good).toHaveResolvedWith(1);
    expect(good).not.toHaveResolvedWith(2);
    expect(bad).not.toHaveResolved();
  });

  test('take a pending promise for unresolved, and refuse a lazy one', (t) => {
    const then = vi.fn();
    const db = mock<any>(t, { wait: () => new Promise(() => {}), query: () => ({ then }) });
    db.wait();
    db.query();
    expect(db.wait).not.toHaveResolved();
    expect(() => expect(db.query).not.toHaveResolved()).toThrow('Await the call');
    expect(then).not.toHaveBeenCalled();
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

  const wrong = (sent: string) => expect(sent).toBe('right');
  const giving = (t: any, set: (stub: any) => unknown) => {
    const db = mock<any>(t);
    set(when(db.begin));
    return async () => (await db.begin()).send('wrong');
  };
  const sender = () => ({ send: (sent: string) => expect(sent).toBe('right') });
  test.for<[string, (t: any) => () => unknown]>([
    ['behind a spy', (t) => () => spy(t, { wrong }).wrong('wrong')],
    ['behind a spy, async', (t) => () => spy(t, { run: async () => wrong('wrong') }).run()],
    ['in a nested drop-in', (t) => () => mock<any>(t, { a: [sender()] }).a[0].send('wrong')],
    ['in what returns() gives', (t) => giving(t, (stub) => stub.returns(sender()))],
    ['in what resolves() gives', (t) => giving(t, (stub) => stub.resolves(sender()))],
    [
      'in what answers() gives',
      (t) =>
        giving(t, (stub) => stub.answers(async () => ({ send: () => expect(1).toBe('right') }))),
    ],
    [
      'in a getter',
      (t) => () =>
        mock<any>(t, {
          get state() {
            return wrong('wrong');
          },
        }).state,
    ],
    [
      'in a generator',
      (t) => async () => {
        async function* pages() {
          yield 1;
          wrong('wrong');
        }
        for await (const page of mock<any>(t, { pages }).pages()) expect(page).toBe(1);
      },
    ],
  ])('%s', async ([, make], t) => {
    const scope = standIn(t);
    await swallow(make(scope));
    expect(scope.end).toThrow('right');
  });

  test('a nested drop-in stays the same object, and is as it was after the test', (t) => {
    const scope = standIn(t);
    const nested = { ...sender(), close() {} };
    const before = { ...nested };
    expect(mock<any>(scope, { nested }).nested).toBe(nested);
    expect(nested.close).toBe(before.close);
    scope.end();
    expect(nested).toEqual(before);
  });

  test("a spy keeps a shared promise shared, and leaves real code's assertions alone", (t) => {
    class AssertionError extends Error {}
    const ready = Promise.resolve();
    const real = spy(t, {
      connect: () => ready,
      check: () => assert.fail('refused'),
      own() {
        throw new AssertionError('refused');
      },
    });
    expect(real.connect()).toBe(real.connect());
    expect(real.check).toThrow('refused');
    expect(real.own).toThrow('refused');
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

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { standIn, thrownBy } from '../../test/scope.js';
import { alice, FakeUsers, welcome, type Mailer, type Sink, type Users } from '../../test/shop.js';
import { arg, expectCall, inOrder, mock, spy, when } from '../index.js';

/** Puts the start of each source line in place of its number, which proves the number right. */
function quoted({ message }: Error) {
  return message.replace(/([\w/.]+\.ts):(\d+)/g, (_, file, line) => {
    return `<${readFileSync(file, 'utf8').split('\n')[line - 1]?.trim().slice(0, 32)}>`;
  });
}

test('an unexpected call shows the closest expectation, the field and both lines', async (t) => {
  const mailer = mock<Mailer>(standIn(t));
  expectCall(() => mailer.send({ to: 'carol@example.com', subject: 'Bye' }));
  expectCall(() => mailer.send(arg.like({ to: 'bob@example.com' })));
  const error = await welcome(mock(t, { findById: async () => alice }), mailer, 1).catch((e) => e);
  expect(quoted(error)).toMatchInlineSnapshot(`
    "Unexpected call: mailer.send({ to: "alice@example.com", subject: "Welcome" })
      at <if (user !== undefined) await ma>
    The closest expectation is at <expectCall(() => mailer.send(arg>:
      - to: "bob@example.com"
      + to: "alice@example.com"
    If this call is right, allow it with when(() => mailer.send(...)) or expectCall()."
  `);
  expect(error.actual).toEqual([{ to: alice.email, subject: 'Welcome' }]);
  expect(error.expected).toHaveLength(1);
  expect(error.stack.split('\n    at ')[1]).toContain('test/shop.ts');
});

test('a call to a member with nothing set up', (t) => {
  const deps = { users: mock<Users>(standIn(t)) };
  expectCall(() => deps.users.findById(1));
  expect(quoted(thrownBy(() => deps.users.count()))).toMatchInlineSnapshot(`
    "Unexpected call: users.count()
      at <expect(quoted(thrownBy(() => dep>
    Nothing is set up for users.count.
    Still expected, at <expectCall(() => deps.users.find>: users.findById(1)
    If this call is right, allow it with when(() => users.count(...)) or expectCall()."
  `);
});

test('several arguments, nested fields and look-alike objects', (t) => {
  const sink = mock<Sink>(standIn(t));
  const signal = () => new AbortController().signal;
  when(() => sink.take(1, { items: [{ 'unit price': 2 }] }, signal())).returns('');
  const error = thrownBy(() => sink.take('1', { items: [{ 'unit price': 3 }] }, signal(), null));
  expect(quoted(error)).toMatchInlineSnapshot(`
    "Unexpected call: sink.take("1", { items: [{ "unit price": 3 }] }, [AbortSignal], null)
      at <const error = thrownBy(() => sin>
    The closest stub is at <when(() => sink.take(1, { items:>:
      - argument 1: 1
      + argument 1: "1"
      - argument 2, items[0]["unit price"]: 2
      + argument 2, items[0]["unit price"]: 3
      - argument 3: [AbortSignal]
      + argument 3: [AbortSignal]
        These match only if they are one object. To compare fields, use arg.like() or arg.instance().
      - argument 4: undefined
      + argument 4: null
    If this call is right, allow it with when(() => sink.take(...)) or expectCall()."
  `);
});

test('long strings are shown where they part, and a long diff is cut', (t) => {
  const sink = mock<Sink>(standIn(t));
  const values = (end: string) => Array.from({ length: 100 }, () => 'x'.repeat(10_000) + end);
  when(() => sink.take(values('a'))).returns('');
  const { message } = thrownBy(() => sink.take(values('b')));
  expect(message).toContain(`  + [0]: ..."${'x'.repeat(20)}b"`);
  expect(message).toContain('and 90 more');
  expect(message.length).toBeLessThan(4000);
});

test('an unmet expectation shows the call that went elsewhere', async (t) => {
  const scope = standIn(t);
  const users = spy(scope, new FakeUsers());
  expectCall(() => users.save(alice));
  await users.save({ ...alice, name: 'Bob' });
  expect(quoted(thrownBy(scope.end))).toMatchInlineSnapshot(`
    "Unmet expectation: users.save({ id: 1, name: "Alice", email: "alice@example.com" })
      at <expectCall(() => users.save(alic>
    Expected once, but called 0 times.
    The closest call is users.save({ id: 1, name: "Bob", email: "alice@example.com" }) at <await users.save({ ...alice, nam>:
      - name: "Alice"
      + name: "Bob"
    If that call is right, change the expectation."
  `);
});

test('an unmet expectation says why a matching call did not count', (t) => {
  const scope = standIn(t);
  const early = mock<Sink>(scope, { take: () => '' });
  early.take(1);
  expectCall(() => early.take(1));
  expect(scope.end).toThrow('Write expectCall() before the code under test runs.');

  const shadowed = mock<Sink>(scope);
  expectCall(shadowed.take);
  expectCall(() => shadowed.take(1));
  shadowed.take(1);
  expect(scope.end).toThrow('Write the narrower expectation first.');
});

test('too many calls, a forbidden call and a call out of order', (t) => {
  const scope = standIn(t);
  const sink = mock<Sink>(scope);
  expectCall(() => sink.take(0)).never();
  const one = expectCall(() => sink.take(1));
  const two = expectCall(() => sink.take(2));
  inOrder(one, two);
  thrownBy(() => sink.take(0));
  thrownBy(() => sink.take(2));
  sink.take(1);
  thrownBy(() => sink.take(1));
  expect(quoted(thrownBy(scope.end))).toMatchInlineSnapshot(`
    "Forbidden call: sink.take(0)
      at <thrownBy(() => sink.take(0));>
    The expectation at <expectCall(() => sink.take(0)).n> says: never.
    If the call is right, change that count.

    Call out of order: sink.take(2)
      at <thrownBy(() => sink.take(2));>
    It is expected at <const two = expectCall(() => sin>, after sink.take(1) at <const one = expectCall(() => sin>,
    which was called 0 times.
    If this order is right, change inOrder().

    Too many calls: sink.take(1)
      at <thrownBy(() => sink.take(1));>
    The expectation at <const one = expectCall(() => sin> says: once.
    If the call is right, change that count.

    Unmet expectation: sink.take(2)
      at <const two = expectCall(() => sin>
    Expected once, but called 0 times.
    A matching call at <thrownBy(() => sink.take(2));> was not counted. See that call's own failure."
  `);
});

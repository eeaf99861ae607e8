import { EventEmitter } from 'node:events';
import { describe, expect, test } from 'vitest';
import { Money, PAIRS, Token } from '../../../core/test/pairs.js';
import { standIn } from '../../test/scope.js';
import type { Sink } from '../../test/shop.js';
import { arg, calls, expectCall, mock, when } from '../index.js';

class Created {
  constructor(public id: number) {}
}

function ring(value: number) {
  const node: any = { value, set: new Set() };
  node.set.add(node);
  return Object.assign(node, { self: node });
}

function matches(t: any, expected: unknown, actual: unknown) {
  const sink = mock<Sink>(t, { take: () => 'no' });
  when(() => sink.take(expected)).returns('yes');
  return sink.take(actual) === 'yes';
}

describe.for<[string, (value: unknown) => unknown, (value: unknown) => unknown]>([
  ['as an argument', (value) => value, (value) => value],
  ['in objectContaining', (a) => expect.objectContaining({ a }), (a) => ({ a, b: 1 })],
  ['in arrayContaining', (a) => expect.arrayContaining([a]), (a) => [0, a]],
  [
    'in a Set in arg.instance',
    (a) => arg.instance(Created, { id: new Set([a]) as any }),
    (a) => new Created(new Set([a]) as any),
  ],
])('%s', ([where, expected, actual]) => {
  // An object literal in arg.instance asks for some fields only, and {} for none.
  const pairs = PAIRS.filter(
    ({ name }) => !where.includes('instance') || name !== 'an object and an array',
  );
  test.for(pairs)('$name matches no other', ({ make, isSealed }, t) => {
    expect(matches(t, expected(make(1)), actual(make(2)))).toBe(false);
    expect(matches(t, expected(make(2)), actual(make(1)))).toBe(false);
    expect(matches(t, expected(make(1)), actual(make(1)))).toBe(!isSealed);
  });
});

describe('never() can fail', () => {
  class Command {
    run = () => this.input;
    constructor(public input: object) {}
  }

  test.for(PAIRS.filter(({ name }) => !/a symbol$/.test(name)))('on $name', ({ make }, t) => {
    const sink = mock<Sink>(standIn(t), { take: () => '' });
    expect(() => {
      expectCall(() => sink.take(make(1))).never();
      sink.take(make(1));
    }).toThrow(/Forbidden call|No call could match/);
  });

  test.for([
    [new Command({ key: 1 }), new Command({ key: 1 }), new Command({ key: 2 })],
    [new Token(1), new Token(1), new Token(0)],
  ])('on a look-alike of %o, and lets another through', ([named, alike, other], t) => {
    const sink = mock<Sink>(standIn(t), { take: () => 'taken' });
    expectCall(() => sink.take(named)).never();
    expect(sink.take(other)).toBe('taken');
    expect(() => sink.take(alike)).toThrow(/^Forbidden call[^]*arg.instance/);
  });

  test('on a listener that the test holds, and on no other', (t) => {
    const sink = mock<Sink>(standIn(t), { take: () => 'taken' });
    const listener = () => {};
    expectCall(() => sink.take(listener)).never();
    expect(sink.take(() => {})).toBe('taken');
    expect(() => sink.take(listener)).toThrow('Forbidden call');
    expect(() => expectCall(() => sink.take(arg.like({ done() {} }))).atMost(1)).toThrow(
      'No call could match',
    );
  });
});

test('a look-alike meets no expectation, and the failure says what to write', (t) => {
  const sink = mock<Sink>(standIn(t));
  expectCall(() => sink.take(new Token(1)));
  expect(() => sink.take(new Token(1))).toThrow('Write arg.instance(Token, fields)');
});

test("the runner's equality testers apply, at any depth, and get the real instances", (t) => {
  class Amount {
    #text;
    constructor(text: string) {
      this.#text = text;
    }
    equals(other: Amount) {
      return Number(this.#text) === Number(other.#text);
    }
  }
  expect.addEqualityTesters([
    (a, b) => {
      if (a instanceof Amount && b instanceof Amount) return b.equals(a);
      return a instanceof Amount === b instanceof Amount ? undefined : false;
    },
  ]);
  expect(matches(t, arg.any(), new Amount('1'))).toBe(true);
  expect(matches(t, [{ a: new Amount('1.0') }], [{ a: new Amount('1') }])).toBe(true);
  expect(matches(t, arg.like({ a: new Amount('1.0') }), { a: new Amount('1') })).toBe(true);
  expect(matches(t, new Amount('1.0'), new Amount('2'))).toBe(false);
});

test.for<[string, () => unknown]>([
  ['a function', () => () => {}],
  ['a signal', () => new AbortController().signal],
  ['an emitter', () => new EventEmitter()],
  ['a promise', () => Promise.resolve()],
  ['a WeakMap', () => new WeakMap()],
  ['an iterator', () => [1].values()],
  ['a request', () => new Request('http://localhost')],
  ['an instance with private state that does not show', () => new Token(1)],
])('%s matches only itself', ([, make], t) => {
  const value = make();
  expect([value, make(), {}].map((other) => matches(t, value, other))).toEqual([
    true,
    false,
    false,
  ]);
  expect(matches(t, {}, value)).toBe(false);
});

test.for<[unknown, unknown, boolean]>([
  [{ a: 1 }, { a: 1, b: undefined }, true],
  [{ a: 1 }, { a: 1, b: null }, false],
  [{ id: 1 }, new Created(1), true],
  [new Created(1), { id: 1 }, false],
  [[], {}, false],
  [NaN, NaN, true],
  [1, '1', false],
  [new Set([1, 2]), new Set([2, 1]), true],
  [new Error('a'), new TypeError('a'), false],
  [arg.any(), undefined, true],
  [arg.like({ a: { b: 1 } }), { a: { b: 1, c: 2 }, d: 3 }, true],
  [arg.like({ a: { b: 1 } }), { a: { b: 2 } }, false],
  [arg.like({ a: [{ b: 1 }] }), { a: [{ b: 1, c: 2 }] }, true],
  [arg.like({ a: [1] }), { a: [1, 2] }, false],
  [arg.like({ a: undefined }), { a: 1 }, false],
  [arg.like({}), null, false],
  [arg.like({ cents: 5 }), new Money(5), true],
  [arg.like({ at: new Date(1) }), { at: new Date(2) }, false],
  [{ a: arg.where((n: number) => n > 1) }, { a: 1 }, false],
  [{ a: expect.any(String) }, { a: 'x' }, true],
  [{ a: expect.stringContaining('y') }, { a: 'x' }, false],
  [expect.objectContaining({ a: arg.like({ b: 1 }) }), { a: { b: 1, c: 2 } }, true],
  [expect.not.objectContaining({ a: new Set([1]) }), { a: new Set([2]) }, true],
  [expect.objectContaining({ a: undefined }), {}, false],
  [arg.instance(Money), new Money(1), true],
  [arg.instance(Money, { cents: 1 }), new Money(2), false],
  [arg.instance(Money, { cents: 1 }), { cents: 1 }, false],
  [arg.instance(Error, { message: 'a' }), new TypeError('a'), true],
])('%#: %o against %o is %s', ([expected, actual, verdict], t) => {
  expect(matches(t, expected, actual)).toBe(verdict);
});

test('a recorded call does not change with its arguments', (t) => {
  const sink = mock<Sink>(t, { take: () => '' });
  const values = [
    new Created(1),
    new Date(1),
    new Map(),
    Buffer.from([1]),
    ring(1),
    new Money(1),
  ] as const;
  sink.take(...values);
  values[0].id = values[3][0] = values[4].value = 2;
  values[1].setTime(2);
  values[2].set(1, 2);
  values[5].add(1);

  const [seen] = calls(sink.take) as any[];
  expect(seen.slice(0, 5)).toStrictEqual([
    new Created(1),
    new Date(1),
    new Map(),
    Buffer.from([1]),
    ring(1),
  ]);
  expect(seen[5]).toBeInstanceOf(Money);
  expect([seen[5].cents, seen[5].add(0)]).toEqual([1, 2]);
  expect(() => seen[5].broken).toThrow('broken');
});

test('an expectation does not change with its arguments either', (t) => {
  const sink = mock<Sink>(standIn(t));
  const order = { status: 'new' };
  expectCall(() => sink.take(order));
  order.status = 'paid';
  expect(() => sink.take(order)).toThrow('- status: "new"');
});

test('hostile arguments are recorded, and too deep a comparison fails the test', (t) => {
  const scope = standIn(t);
  const sink = mock<Sink>(scope, { take: () => 'taken' });
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const nest = () => Array.from({ length: 50_000 }).reduce((next) => ({ next }), {});
  expect(sink.take(proxy, nest())).toBe('taken');
  when(() => sink.take(nest())).returns('');
  expect(() => sink.take(nest())).toThrow('deeper than 500 levels');
  expect(scope.end).toThrow('deeper than 500 levels');
});

test.for([
  ['throws', (user: any) => user.name.first, 'Cannot read properties'],
  ['is async', async () => false, 'Remove the async.'],
] as const)('a predicate that %s cannot let never() pass', ([, predicate, text], t) => {
  const scope = standIn(t);
  const sink = mock<Sink>(scope, { take: () => '' });
  expectCall(() => sink.take(arg.where(predicate as any))).never();
  expect(() => sink.take({})).toThrow(text);
  expect(scope.end).toThrow(text);
});

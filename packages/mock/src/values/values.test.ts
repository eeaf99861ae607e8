import { EventEmitter } from 'node:events';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { standIn } from '../../test/scope.js';
import type { Sink } from '../../test/shop.js';
import { arg, calls, expectCall, mock, when } from '../index.js';
import { argumentsMatch, matches, type Difference } from './compare.js';
import { snapshot } from './snapshot.js';

class Created {
  constructor(public id: number) {}
}
class Deleted {
  constructor(public id: number) {}
}
class Money {
  #cents;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  get negated() {
    return new Money(-this.#cents);
  }
  get broken(): never {
    throw new Error('broken');
  }
  add(cents: number) {
    return (this.#cents += cents);
  }
}
const secrets = new WeakMap<object, number>();
class Hollow {
  constructor(secret: number) {
    secrets.set(this, secret);
  }
  get secret() {
    return secrets.get(this);
  }
}

function ring(value: number) {
  const node: any = { value, set: new Set() };
  node.set.add(node);
  return Object.assign(node, { self: node });
}

const key = Symbol('key');

describe.for<[string, (n: number) => unknown]>([
  ['an object', (n) => ({ a: [{ n }] })],
  ['a symbol key', (n) => ({ [key]: n })],
  ['a key named __proto__', (n) => JSON.parse(`{"__proto__":{"n":${n}}}`)],
  ['no prototype', (n) => Object.assign(Object.create(null), { n })],
  ['another realm', (n) => runInNewContext(`({ a: [new Date(${n})] })`)],
  ['a length', (n) => new Array(n)],
  ['an instance', (n) => new Created(n)],
  ['a class', (n) => new (n === 1 ? Created : Deleted)(1)],
  ['a date', (n) => new Date(n)],
  ['a pattern', (n) => new RegExp('a', n === 1 ? 'g' : 'i')],
  ['a map', (n) => new Map([[{ k: 1 }, { n }]])],
  ['a set', (n) => new Set([{ n }, { n: 2 }])],
  ['a buffer', (n) => Buffer.from([n])],
  ['a typed array', (n) => new Float64Array([0, n]).subarray(1)],
  ['an ArrayBuffer', (n) => new Uint8Array([n]).buffer],
  ['an error', (n) => new Error(`${n}`)],
  ['a cause', (n) => new Error('', { cause: n })],
  ['a URL', (n) => new URL(`http://localhost/${n}`)],
  ['a query', (n) => new URLSearchParams({ n: `${n}` })],
  ['headers', (n) => new Headers({ n: `${n}` })],
  ['a cycle', ring],
])('%s', ([, make]) => {
  test('matches its like and no other, as a snapshot too', () => {
    const copy = snapshot(make(1));
    expect([matches(copy, make(1)), matches(make(1), copy)]).toEqual([true, true]);
    expect([matches(copy, make(2)), matches(make(2), copy)]).toEqual([false, false]);
  });
});

test.for<[string, () => unknown]>([
  ['a function', () => () => {}],
  ['a signal', () => new AbortController().signal],
  ['an emitter', () => new EventEmitter()],
  ['a promise', () => Promise.resolve()],
  ['a WeakMap', () => new WeakMap()],
  ['an iterator', () => [1].values()],
  ['a request', () => new Request('http://localhost')],
  ['an instance with private fields', () => new Money(1)],
  ['an instance with its state in a WeakMap', () => new Hollow(1)],
])('%s matches only itself', ([, make]) => {
  const value = make();
  expect([value, make(), {}].map((other) => matches(snapshot(value), other))).toEqual([
    true,
    false,
    false,
  ]);
  expect(matches({}, value)).toBe(false);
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
])('%#: %o against %o is %s', ([expected, actual, verdict]) => {
  expect(matches(snapshot(expected), actual)).toBe(verdict);
});

test('any value matches its snapshot, and a mismatch always lists a difference', () => {
  const anything = fc.anything({
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withBigInt: true,
    withNullPrototype: true,
    withSparseArray: true,
    maxDepth: 3,
  });
  const property = fc.property(anything, anything, (a, b) => {
    const found: Difference[] = [];
    expect(snapshot(a)).toEqual(a);
    expect(matches(snapshot(a), a)).toBe(true);
    expect(argumentsMatch([a], [b], found)).toBe(found.length === 0);
    expect(matches(a, b)).toBe(found.length === 0);
    if (matches(a, b)) expect(a).toEqual(b);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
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

test('dates match under fake timers', (t) => {
  const before = new Date(5);
  vi.useFakeTimers({ now: 5 });
  t.onTestFinished(() => void vi.useRealTimers());
  expect([matches(snapshot(before), new Date()), matches(snapshot(new Date()), before)]).toEqual([
    true,
    true,
  ]);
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

import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Money, PAIRS, Token } from '../../test/pairs.js';
import { compare, Copier, differences, print, snapshot } from './index.js';

describe.for(PAIRS)('$name', ({ make, isSealed }) => {
  test('is never the same as one that differs', () => {
    for (const [a, b] of [
      [snapshot(make(1)), make(2)],
      [make(2), snapshot(make(1))],
      [snapshot(make(2)), snapshot(make(1))],
    ]) {
      expect(compare(a, b)).not.toBe('same');
      expect(differences(a, b)).not.toEqual([]);
    }
  });

  test('is the same as itself, and as its like if all of it shows', () => {
    const value = make(1);
    expect(compare(snapshot(value), value)).toBe('same');
    expect(compare(snapshot(snapshot(value)), make(1)) === 'same').toBe(!isSealed);
    expect(print(snapshot(value))).not.toContain('unreadable');
  });
});

class Command {
  run = () => this.input;
  constructor(public input: number) {}
}

test.for<[string, unknown, unknown, string]>([
  ['hidden state that looks alike', new Token(1), new Token(2), 'unknown'],
  ['hidden state that shows a difference', new Token(1), new Token(0), 'different'],
  ["an instance's closures", new Command(1), new Command(1), 'unknown'],
  ['a field beside closures', new Command(1), new Command(2), 'different'],
  ['a doubt beside a difference', [new Token(1), 1], [new Token(1), 2], 'different'],
  [
    'a doubt under not',
    expect.not.objectContaining({ a: new Token(1) }),
    { a: new Token(1) },
    'unknown',
  ],
  ['two functions', () => {}, () => {}, 'different'],
  ['two emitters', new EventEmitter(), new EventEmitter(), 'different'],
  ['two signals', new AbortController().signal, new AbortController().signal, 'different'],
  ['two blobs', new Blob([]), new Blob([]), 'unknown'],
  ['a literal with the hidden field', { currency: 'EUR', cents: 1 }, new Money(1), 'same'],
  ['a literal without it', { currency: 'EUR' }, new Money(1), 'different'],
  ['an attachment on one side', {}, Object.defineProperty({}, 'raw', { value: {} }), 'same'],
  [
    'attachments that differ',
    ...([[1], [2]].map((value) => Object.defineProperty({}, 'raw', { value })) as [object, object]),
    'different',
  ],
  ['a missing field', { a: 1 }, { a: 1, b: undefined }, 'same'],
  ['what every object inherits', { constructor: expect.anything() }, {}, 'different'],
])('%s', ([, expected, actual, verdict]) => {
  expect(compare(snapshot(expected), actual)).toBe(verdict);
});

test('a getter that only computes is not run', () => {
  const load = vi.fn();
  class Post {
    id = 1;
    get author() {
      return load(this.id);
    }
  }
  expect(compare(snapshot(new Post()), new Post())).toBe('same');
  expect(load).not.toHaveBeenCalled();
});

test('any value is the same as its snapshot, and a mismatch always lists a difference', () => {
  const anything = fc.anything({
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withBigInt: true,
    withBoxedValues: true,
    withNullPrototype: true,
    withSparseArray: true,
    maxDepth: 3,
  });
  const property = fc.property(anything, anything, (a, b) => {
    expect(snapshot(a)).toEqual(a);
    expect(compare(snapshot(a), a, { strict: true })).toBe('same');
    expect(compare(a, b) === 'same').toBe(differences(a, b).length === 0);
    if (compare(a, b) === 'same') expect(a).toEqual(b);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test('a copy that is to be used shares instances, and copies a long sparse array quickly', () => {
  const copier = new Copier({ sharesInstances: true });
  const value = { money: new Money(1), sparse: Object.assign([], { 4e9: {} }) };
  const copy: any = copier.copy(value);
  expect([copy.money === value.money, copier.hasShared]).toEqual([true, true]);
  expect([copy.sparse[4e9], copy.sparse[4e9] === value.sparse[4e9]]).toEqual([{}, false]);
});

test('dates match under fake timers', (t) => {
  const before = new Date(5);
  vi.useFakeTimers({ now: 5 });
  t.onTestFinished(() => void vi.useRealTimers());
  expect(compare(snapshot(before), new Date())).toBe('same');
  expect(compare(snapshot(new Date()), before)).toBe('same');
});

test('values print on one line', () => {
  const cycle: any = {};
  cycle.cycle = [cycle];
  const hostile = {
    get a() {
      throw new Error();
    },
  };
  const lines = new Map<unknown, string>([
    [cycle, '{ cycle: [{ cycle: [...] }] }'],
    [hostile, '[unreadable]'],
    [1n, '1n'],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new TypeError('a\nb'), 'TypeError("a\\nb")'],
    [new Set([1]), 'Set(1) { 1 }'],
    [new URL('http://localhost'), 'URL("http://localhost/")'],
    [new Headers({ a: 'b' }), 'Headers([["a", "b"]])'],
    [new Money(5), 'Money { currency: "EUR", cents: 5 }'],
    [{ [Symbol('gt')]: 1 }, '{ Symbol(gt): 1 }'],
    [expect.any(String), 'Any<String>'],
    [expect.objectContaining({ a: 1 }), 'ObjectContaining({ a: 1 })'],
  ]);
  expect([...lines.keys()].map((value) => print(value))).toEqual([...lines.values()]);
});

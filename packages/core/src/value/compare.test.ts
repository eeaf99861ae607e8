import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Money, Token } from '../../test/pairs.js';
import {
  compare,
  differences,
  isMatcher,
  snapshot,
  type CompareOptions,
  type Tester,
} from './index.js';

type Row = [name: string, expected: unknown, actual: unknown, verdict: string];

class Box {
  constructor(public item: unknown) {}
}
class Secret {
  #n = 1;
  read() {
    return this.#n;
  }
}
const closure = () => () => {};
const nested = (depth: number, core: unknown = 1) =>
  Array.from({ length: depth }).reduce((next) => ({ next }), core);
const like = (fields: object, test = (_: unknown) => true) => ({
  asymmetricMatch: () => false,
  parts: { test, fields },
});

/** Jest's `expect.arrayOf`, which vitest lacks. */
class ArrayOf {
  constructor(
    public sample: unknown,
    public inverse = false,
  ) {}
  asymmetricMatch() {
    return true;
  }
}

/** A matcher that accepts only 7 if it is asked, in a class with the name of one of a runner's. */
const namesake = (name: string, fields: object) => ({
  constructor: { name },
  asymmetricMatch: (value: unknown) => value === 7,
  ...fields,
});

const [one, two] = [new Set([1]), new Set([2])];
const number = expect.any(Number);

describe.for<[string, CompareOptions, Row[]]>([
  [
    'values',
    {},
    [
      ['a deep difference', nested(9, 1), nested(9, 2), 'different'],
      [
        'one part against an equal and another',
        nested(5, [one, one]),
        nested(5, [new Set([1]), two]),
        'different',
      ],
      ['a deep difference in a set', new Set([nested(9, 1)]), new Set([nested(9, 2)]), 'different'],
      ['another field in the same place', { a: undefined }, { b: 1 }, 'different'],
      ['fields in another order', { a: 1, b: 2 }, { b: 2, a: 1 }, 'same'],
      ['an inherited __proto__', { ['__proto__']: expect.anything() }, {}, 'different'],
      ['an inherited method', { read: expect.any(Function) }, new Secret(), 'unknown'],
      ['a literal for an instance', { item: 1 }, new Box(1), 'same'],
      ['a literal with less, deep down', { item: {} }, new Box({ a: 1 }), 'different'],
      ['a literal for hidden state', { kind: 'bearer' }, new Token(1), 'unknown'],
      ['an instance for a literal', new Box(1), { item: 1 }, 'different'],
      ['hidden state on the left only', new Secret(), new (class Secret {})(), 'different'],
      ['hidden state on the right only', new (class Secret {})(), new Secret(), 'different'],
      ['closures in an array', [closure()], [closure()], 'different'],
      ['closures after an instance', [new Box(1), closure()], [new Box(1), closure()], 'different'],
      [
        'closures after an array in an instance',
        new Box([[], closure()]),
        new Box([[], closure()]),
        'unknown',
      ],
      [
        'closures in a set in an instance',
        new Box(new Set([closure()])),
        new Box(new Set([closure()])),
        'unknown',
      ],
      ['another class', new Box(1), new (class Crate extends Box {})(1), 'different'],
      ['another kind of bytes', new Uint8Array(1), new Int8Array(1), 'different'],
      ['a number for a date', new Date(1), Object(1), 'different'],
      ['a subclass of Array', [1], class Rows extends Array {}.of(1), 'same'],
      ['a subclass of Date', new Date(1), new (class Day extends Date {})(1), 'same'],
      ['a longer set', one, new Set([1, 2]), 'different'],
      [
        'two items that want one',
        new Set([{}, {}, expect.anything()]),
        new Set([1, 2, {}]),
        'different',
      ],
      ['one item twice', new Set([{}, {}]), new Set([{}, []]), 'different'],
      [
        'a matcher that must leave an item to another',
        new Set([1, number]),
        new Set([2, 1]),
        'same',
      ],
    ],
  ],
  [
    "the runner's matchers",
    {},
    [
      ['more fields', expect.objectContaining({ a: one }), { a: new Set([1]), b: 2 }, 'same'],
      [
        'another set in a field',
        expect.objectContaining({ a: one, b: 2 }),
        { a: two, b: 2 },
        'different',
      ],
      ['more fields, deep down', expect.objectContaining({ a: {} }), { a: { b: 1 } }, 'different'],
      ['a missing field', expect.objectContaining({ a: undefined }), {}, 'different'],
      ['a field of nothing', expect.objectContaining({ length: 0 }), '', 'different'],
      [
        'a field that must not be there',
        expect.not.objectContaining({ a: one }),
        { a: two },
        'same',
      ],
      ['more items', expect.arrayContaining([one]), [two, new Set([1])], 'same'],
      ['one of two items', expect.arrayContaining([one, two]), [two], 'different'],
      ['an item in doubt', expect.arrayContaining([new Token(1)]), [new Token(1)], 'unknown'],
      ['items of no array', expect.arrayContaining([1]), one, 'different'],
      ['an item that must not be there', expect.not.arrayContaining([one]), [two], 'same'],
      ['all items', new ArrayOf(number), [1, 2], 'same'],
      ['all items but one', new ArrayOf(number), [1, '2'], 'different'],
      ['all items of no array', new ArrayOf(number), one, 'different'],
      ['not all items', new ArrayOf(number, true), [1, '2'], 'same'],
      ['a namesake without inverse', namesake('ArrayOf', {}), 8, 'different'],
      [
        "Jest's objectContaining",
        namesake('ObjectContaining', { inverse: false, sample: { a: 1 } }),
        { a: 1 },
        'same',
      ],
      [
        "Jest's arrayContaining",
        namesake('ArrayContaining', { inverse: false, sample: [1] }),
        [1],
        'same',
      ],
      ['a namesake without fields', namesake('ObjectContaining', { inverse: false }), 7, 'same'],
      ['a namesake without items', namesake('ArrayContaining', { inverse: false }), 7, 'same'],
      ['another matcher with items', namesake('OneOf', { inverse: false, sample: [7] }), 7, 'same'],
      [
        'a matcher that compares for itself',
        { asymmetricMatch: (value, [equals]) => equals(one, value) },
        two,
        'different',
      ],
    ],
  ],
  [
    "Kit's matchers",
    {},
    [
      ['some fields, at any depth', like({ a: [{ b: 1 }] }), { a: [{ b: 1, c: 2 }], d: 3 }, 'same'],
      ['a field that differs', like({ a: 1 }), { a: 2 }, 'different'],
      ['a test that fails', like({ a: 1 }, () => false), { a: 1 }, 'different'],
      ['a date', like({ at: new Date(1) }), { at: new Date(2) }, 'different'],
    ],
  ],
  [
    'strict',
    { strict: true },
    [
      ['undefined for a missing field', { a: 1, b: undefined }, { a: 1 }, 'different'],
      ['a missing field for undefined', { a: 1 }, { a: 1, b: undefined }, 'different'],
      ['fields in another order', { a: 1, b: 2 }, { b: 2, a: 1 }, 'same'],
    ],
  ],
  [
    'lists',
    { lists: true },
    [
      ['an undefined that is left out', [1, undefined], [1], 'same'],
      ['one more', [1], [1, 2], 'different'],
      ['one less', [1, 2], [1], 'different'],
    ],
  ],
  [
    'simple values',
    { isSimple: true },
    [
      ['equal ones', { a: [{ b: 1 }] }, { a: [{ b: 1 }] }, 'same'],
      ['one more field', { a: 1 }, { a: 1, b: 2 }, 'different'],
      ['an object for an array', [], {}, 'different'],
      [
        'what a matcher brings in',
        { asymmetricMatch: (_, [equals]) => equals({}, one) },
        1,
        'different',
      ],
    ],
  ],
])('%s', ([, options, rows]) => {
  test.for(rows)('%s', ([, expected, actual, verdict]) => {
    expect(compare(expected, actual, options)).toBe(verdict);
    expect(differences(expected, actual, options).length === 0).toBe(verdict === 'same');
  });
});

test('sets match if their items can be paired in any way', () => {
  const items = fc.uniqueArray(fc.nat(3));
  const canPair = ([first, ...rest]: number[][], free: number[]): boolean =>
    first?.some((n) => free.includes(n) && canPair(rest, free.toSpliced(free.indexOf(n), 1))) ??
    true;
  const property = fc.property(fc.array(items, { minLength: 4, maxLength: 4 }), (choices) => {
    const matchers = choices.map((each) => ({ asymmetricMatch: (n) => each.includes(n) }));
    expect(compare(new Set(matchers), new Set([0, 1, 2, 3])) === 'same').toBe(
      canPair(choices, [0, 1, 2, 3]),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('sets in the same order cost one comparison for each item', () => {
  const tester = vi.fn<Tester>();
  const make = () => new Set([[1], [2], [3]]);
  expect(compare(make(), make(), { testers: [tester] })).toBe('same');
  expect(tester).toHaveBeenCalledTimes(1 + 3);
});

test('each difference is listed once, by its path, and a doubt only if nothing else differs', () => {
  const token = new Token(1);
  expect(
    differences({ a: [1, 2, 3], b: 1, token }, { a: [0, 2], b: 2, token: new Token(1) }),
  ).toEqual([
    { path: ['a', 0], expected: 1, actual: 0 },
    { path: ['a', 2], expected: 3, actual: undefined },
    { path: ['b'], expected: 1, actual: 2 },
  ]);
  expect(differences([token], [new Token(1)])).toMatchObject([{ path: [0] }]);
  expect(differences(new Money(1), new Money(2))).toMatchObject([{ path: ['cents'] }]);
});

test('nothing is compared after the verdict is certain', () => {
  const trap = { asymmetricMatch: () => expect.unreachable() };
  expect(compare([{ a: 1, trap }, trap], [{ a: 2 }, 0])).toBe('different');
  expect(compare([trap], [1, 2])).toBe('different');
});

test('the first tester with an opinion decides, and may ask about the parts', () => {
  const anyCase: Tester = (a, b) =>
    typeof a === 'string' ? a.toLowerCase() === String(b).toLowerCase() : undefined;
  const byItem: Tester = function (a, b) {
    return a instanceof Box ? this.equals(a.item, b) : undefined;
  };
  const options = { testers: [anyCase, byItem] };
  expect(compare([new Box('a'), 1], ['A', 1], options)).toBe('same');
  expect(compare([new Box('a'), 1], ['B', 1], options)).toBe('different');
  expect(compare(1, 1, { testers: [() => false] })).toBe('same');
});

test('a memo does not hide a change in what a matcher holds', () => {
  const sample = { a: {} as Record<string, number> };
  const [expected, memo] = [[expect.objectContaining(sample)], new Map()];
  expect(compare(expected, [{ a: {} }], { memo })).toBe('same');
  sample.a.b = 1;
  expect(compare(expected, [{ a: {} }], { memo })).toBe('different');
  expect([...memo.keys()]).toContain(expected);
});

test('a snapshot of hidden state differs from another that has changed', () => {
  const money = new Money(1);
  const before = snapshot(money);
  money.add(1);
  expect([compare(before, money), compare(before, new Money(2))]).toEqual(['same', 'different']);
});

test('values may be nested 500 deep', () => {
  expect(compare(nested(500, {}), nested(500, {}))).toBe('same');
  expect(() => compare(nested(501, {}), nested(501, {}))).toThrow(
    'Values nested deeper than 500 levels cannot be compared.',
  );
});

test('a matcher is an object that can match', () => {
  expect([number, {}, null].map(isMatcher)).toEqual([true, false, false]);
});

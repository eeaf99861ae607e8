import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Money, PAIRS } from '../../../core/test/pairs.js';
import { scrub, type GoldenOptions } from '../index.js';
import { canonicalJson, contentOf } from './content.js';
import { formatPath, parsePath } from './json-path.js';
import { Rules } from './rules.js';

const text = (value: unknown, { redact, unordered }: GoldenOptions = {}) =>
  contentOf(value, new Rules(redact, unordered)).bytes.toString();
const json = (value: unknown, options?: GoldenOptions) => JSON.parse(text(value, options));

describe('JSON', () => {
  test('values that JSON.stringify confuses stay apart', () => {
    const values = [
      ...[1n, 1, '1', { $bigint: '1' }, { $$bigint: '1' }, 0, -0, NaN, Infinity, null, undefined],
      ...[new Date(0), new Date(0).toISOString(), new Date(NaN), {}, [], new Map(), new Set()],
      ...[new Map([[1, 2]]), new Map([['1', 2]]), new Set([1]), /a/, /a/g, Buffer.of(1), [1]],
      ...[new Error('a'), new TypeError('a'), new Error('a', { cause: 1 }), new URL('a:b')],
      ...[new AggregateError([1]), new AggregateError([2]), JSON.parse('{"__proto__":1}')],
    ];
    expect(new Set(values.map((value) => text({ value }))).size).toBe(values.length);
  });

  test.for(PAIRS.filter((pair) => !pair.isClassOnly))('$name is told apart or refused', (pair) => {
    const stored = [1, 2].flatMap((n) => {
      try {
        return [text({ value: pair.make(n) })];
      } catch (error) {
        expect((error as Error).message).toContain('golden() cannot store this value');
        return [];
      }
    });
    expect([...new Set(stored)]).toEqual(stored);
  });

  test('private state is stored under its getter, and a getter that computes is left out', () => {
    expect(json(new Money(5))).toEqual({ cents: 5, currency: 'EUR' });
  });

  test("a library's attachment is left out", () => {
    expect(json(Object.defineProperty({ id: 1 }, 'response', { value: {} }))).toEqual({ id: 1 });
  });

  test('keys are sorted as text, and sets by their values', () => {
    expect(text({ b: 1, 10: 1, 9: 1, $ref: 1 }).match(/".*"/g)!.join()).toBe('"$ref","10","9","b"');
    expect(json(new Set([10, 'a', 9, -1]))).toEqual({ $set: ['a', -1, 9, 10] });
  });

  test('any JSON reads back as itself, and any value is in its one spelling', () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
    });
    const property = fc.property(fc.json(), anything, (source, other) => {
      const value = JSON.parse(JSON.stringify(JSON.parse(`[${source}]`)));
      expect(json(value)).toEqual(value);
      expect(canonicalJson(json([other]))).toBe(text([other]));
    });
    fc.assert(property, { seed: 1 });
  });

  const circle: any = { a: {} };
  circle.a.b = circle;
  test.for([
    ['$.a.b contains itself', circle],
    ['$[0] is a function', [() => {}]],
    ["$['a b'] is a Headers", { 'a b': new Headers({ a: 'b' }) }],
    ['$.age has the symbol key Symbol(gt)', { age: { [Symbol('gt')]: 1 } }],
    ['$ is a promise', Promise.resolve()],
    ['over 200 levels', JSON.parse('['.repeat(5000) + ']'.repeat(5000))],
  ])('refuses when %s', ([message, value]) => {
    expect(() => text([value][0])).toThrow(message);
  });
});

describe('redaction', () => {
  test('equal values share a number, in the order of the file', () => {
    const value = { z: { id: 7 }, items: [{ id: 9 }, { id: 7 }, { id: null }, { id: '7' }] };
    expect(json(value, { redact: ['$..id'] })).toEqual({
      items: [{ id: '<number-1>' }, { id: '<number-2>' }, { id: null }, { id: '<string-1>' }],
      z: { id: '<number-2>' },
    });
  });

  test('paths reach into maps and errors, and hide what cannot be stored', () => {
    const value = { map: new Map([['a', 1]]), error: new Error('at 5'), run: () => {} };
    const redact = ['$.map.a', { path: '$.error.message', as: 'why', numbered: false }, '$.run'];
    expect(json(value, { redact })).toEqual({
      map: { $map: [['a', '<number-1>']] },
      error: { $error: { name: 'Error', message: '<why>' } },
      run: '<function-1>',
    });
  });

  test('patterns reach strings, keys and dates, and agree with paths', () => {
    const id = randomUUID();
    const value = { [id]: new Date(), id, url: `/users/${id}` };
    expect(json(value, { redact: ['$.id', scrub.uuids, scrub.timestamps] })).toEqual({
      '<uuid-1>': { $date: '<timestamp-1>' },
      id: '<uuid-1>',
      url: '/users/<uuid-1>',
    });
  });

  class Moment {
    toJSON() {
      return null;
    }
  }
  test.for<unknown>([
    new Date(NaN),
    NaN,
    Infinity,
    '',
    ' ',
    'Invalid Date',
    'undefined',
    Buffer.of(),
    new Moment(),
  ])('no rule hides %o', (bad) => {
    expect(text({ 1: bad }, { redact: ["$['1']", /[a-z][a-z ]+/i] })).toBe(text({ 1: bad }));
  });

  test.for([
    '2024-13-01T00:00:00Z',
    '2024-02-30T00:00:00Z',
    '2024-04-31 00:00',
    '2024-01-01T25:00Z',
  ])('%s is no timestamp', (time) => expect(text(time, { redact: [scrub.timestamps] })).toBe(time));

  test.for([
    ['Bearer undefined', false],
    ['Bearer ', false],
    ['/users/undefined/orders', false],
    ['https://shop.test/reset?token=undefined&next=1', false],
    ['session:NaN', false],
    ['Bearer a1', true],
    ['/users/undefined-behaviour', true],
    ["Cannot read properties of undefined (reading 'id')", true],
  ] as const)('%s is hidden: %s', ([value, isHidden]) => {
    expect(json({ value }, { redact: ['$.value'] }).value).toBe(isHidden ? '<string-1>' : value);
  });

  test('the ready scrubbers', () => {
    const log = [
      '2024-01-02T03:04:05.678Z 2024-01-02 03:04:05+01 Tue, 02 Jan 2024 03:04:05 GMT 2024-01-02',
      `wrote ${join(tmpdir(), `run-${randomUUID()}`)}/out.txt, not /srv${tmpdir()}/a. pid 12`,
    ].join('\n');
    expect(text(log, { redact: [...Object.values(scrub), /(?<=pid )\d*/y] })).toBe(
      '<timestamp-1> <timestamp-2> <timestamp-3> 2024-01-02\n' +
        `wrote <temp-1>/out.txt, not /srv${tmpdir()}/a. pid <redacted-1>`,
    );
  });
});

describe('unordered arrays', () => {
  const options = { redact: [scrub.uuids], unordered: ['$.*'] };

  test('neither their order nor their random ids change the file', () => {
    const orders = fc.array(fc.tuple(fc.nat(3), fc.nat(1)), { maxLength: 6 });
    const property = fc.property(orders, fc.gen(), (rows, gen) => {
      const shuffle = (all: unknown[]) => gen(fc.shuffledSubarray, all, { minLength: all.length });
      const build = () => {
        const ids = Array.from({ length: 4 }, () => randomUUID());
        return {
          accounts: shuffle(ids.map((id) => ({ id }))),
          orders: shuffle(
            rows.map(([user, total]) => ({ id: randomUUID(), user: ids[user], total })),
          ),
        };
      };
      expect(text(build(), options)).toBe(text(build(), options));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('a link to the wrong item still shows', () => {
    const [a, b] = [randomUUID(), randomUUID()];
    const users = [
      { id: a, name: 'A' },
      { id: b, name: 'B' },
    ];
    expect(text({ users, admins: [a] }, options)).not.toBe(text({ users, admins: [b] }, options));
  });
});

describe('paths', () => {
  test('any keys survive being written as a path', () => {
    const keys = fc.array(fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.nat()));
    const property = fc.property(keys, (all) => {
      expect(parsePath(formatPath(all)).map(({ key }) => key)).toEqual(all.map(String));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test.for(['id', '$.', '$[', '$[-1]', '$.a b', '$[?(@.a)]', '$...a'])('%s is refused', (path) => {
    expect(() => parsePath(path)).toThrow('cannot read the path');
  });
});

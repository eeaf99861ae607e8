import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Money } from '../../../core/test/pairs.js';
import { standIn, thrownBy } from '../../test/scope.js';
import type { Sink } from '../../test/shop.js';
import { arg, expectCall, mock, when } from '../index.js';

test.for<[string, () => unknown]>([
  ['arg.any()', () => arg.any()],
  ['arg.like({ a: 1 })', () => arg.like({ a: 1 })],
  ['arg.instance(Money)', () => arg.instance(Money)],
  ['arg.instance(Money, { cents: 5 })', () => arg.instance(Money, { cents: 5 })],
  ['arg.where(function isNaN() { [native code] })', () => arg.where(isNaN)],
])('a failure shows %s as it was written', ([text, make], t) => {
  const scope = standIn(t);
  const sink = mock<Sink>(scope);
  expectCall(() => sink.take(make()));
  expect(scope.end).toThrow(`Unmet expectation: sink.take(${text})`);
  expect([String(make()), inspect(make())]).toEqual([text, text]);
});

test("matchers work in the runner's own assertions, and in their diffs", () => {
  expect({ a: { b: 1, c: 2 } }).toEqual({ a: arg.like({ b: 1 }) });
  expect({ a: { b: 2 } }).not.toEqual({ a: arg.like({ b: 1 }) });
  expect(new Money(1)).not.toEqual(arg.instance(Money, { cents: 2 }));
  expect([arg.like({ b: 1 })]).toMatchInlineSnapshot(`
    [
      arg.like({ b: 1 }),
    ]
  `);
});

test.for<[() => unknown, string]>([
  [() => arg.like(1), 'arg.like() needs an object of fields, but got 1.'],
  [() => arg.instance({ prototype: {}, name: 'A' }), 'needs a class'],
  [() => arg.instance(() => {}), 'needs a class'],
  [() => arg.instance(Money, [] as any), 'got []. Write arg.instance(Money, { cents: 5 }).'],
])('a matcher that could not work is refused: %#', ([make, text]) => {
  expect(make).toThrow(text);
});

test.for<[unknown[], unknown[], boolean]>([
  [[1, 2], [1, 3], false],
  [[1], [1, 2], false],
  [[1, 2], [1], false],
  [[1, undefined], [1], true],
  [[1], [1, undefined], true],
])('every argument counts: %j against %j is %s', ([named, given, verdict], t) => {
  const sink = mock<Sink>(t, { take: () => 'no' });
  when(() => sink.take(...named)).returns('yes');
  expect(sink.take(...given) === 'yes').toBe(verdict);
});

test('an argument that is left out is no difference', (t) => {
  const sink = mock<Sink>(standIn(t));
  when(() => sink.take(1, undefined)).returns('');
  expect(thrownBy(() => sink.take(2)).message).toMatch(/:\n {2}- argument 1: 1\n.*\nIf this/);
});

test('never() fails on a set whose items must be paired with care', (t) => {
  const sink = mock<Sink>(standIn(t), { take: () => '' });
  expectCall(() => sink.take(new Set(['admin', arg.any()]))).never();
  expect(() => sink.take(new Set(['guest', 'admin']))).toThrow('Forbidden call');
});

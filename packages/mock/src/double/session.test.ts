import { expect, test } from 'vitest';
import { Token } from '../../../core/test/pairs.js';
import { standIn, thrownBy } from '../../test/scope.js';
import type { Sink } from '../../test/shop.js';
import { expectCall, mock, when } from '../index.js';

function scopeWith(t: any, result: object | undefined) {
  return { ...standIn(t), task: { ...t.task, result } };
}

const other = new Error('other');

test.for<[string, (error: Error) => object | undefined, boolean]>([
  ['has no result yet', () => undefined, true],
  ['has failed with it', (error) => ({ state: 'fail', errors: [other, error] }), false],
  ['has failed with another error', () => ({ state: 'fail', errors: [other] }), true],
  ['has failed with no error', () => ({ state: 'fail' }), true],
  ['failed with it in an earlier attempt', (error) => ({ state: 'pass', errors: [error] }), true],
])('a bad call is reported once, if the test %s', ([, resultOf, isReported], t) => {
  const scope = scopeWith(t, undefined);
  const error = thrownBy(() => mock<Sink>(scope).take());
  scope.task.result = resultOf(error);
  const reported: unknown[] = [];
  try {
    scope.end();
  } catch (thrown) {
    reported.push(thrown);
  }
  expect(reported).toEqual(isReported ? [error] : []);
});

test('a mock that is made after its test has ended takes no rules', (t) => {
  const sink = mock<Sink>(scopeWith(t, { state: 'pass', duration: 1 }));
  expect(() => when(sink.take)).toThrow('a mock whose test has ended');
});

test.for<[string, (expectation: any) => unknown]>([
  ['atLeast(0)', (expectation) => expectation.atLeast(0)],
  ['atLeast(1).atMost(1)', (expectation) => expectation.atLeast(1).atMost(1)],
])('a look-alike does not get the answer of %s', ([, count], t) => {
  const sink = mock<Sink>(standIn(t), { take: () => 'drop-in' });
  const token = new Token(1);
  count(expectCall(() => sink.take(token)).returns('expected'));
  expect([sink.take(new Token(1)), sink.take(token)]).toEqual(['drop-in', 'expected']);
});

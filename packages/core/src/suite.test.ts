import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { OwnedScope } from './owned-scope.js';
import { checkScope, isSuiteScope, scopeOf, testName } from './scope.js';
import { suiteScope } from './suite.js';

const events: string[] = [];

describe('in order', { shuffle: false }, () => {
  describe('a block', () => {
    const suite = suiteScope();
    beforeAll(() => {
      suite.onTestFinished(() => void events.push('first opened'));
      suite.onTestFinished(() => void events.push('second opened'));
      expect(suiteScope).toThrow('cannot be called in a test or a hook');
    });
    afterAll(() => void events.push('own afterAll'));

    test.for([1, 2])('stays open in test %d', () => {
      expect(events).toEqual([]);
      expect(testName(scopeOf('helper', suite))).toBe('a block');
      expect(isSuiteScope(suite)).toBe(true);
      expect(() => checkScope('golden', suite)).toThrow('only with the context of a vitest test');
    });
  });

  test('it ends with its block, last first', () => {
    expect(events).toEqual(['own afterAll', 'second opened', 'first opened']);
  });
});

test('a call in a test is refused, because nothing would end it', () => {
  expect(suiteScope).toThrow('at the top of the file or of a describe');
});

test('every clean-up runs, and none of their failures is lost', async () => {
  const scope = new OwnedScope('suite', 'block');
  for (const text of ['one', 'two']) scope.onTestFinished(() => Promise.reject(new Error(text)));

  await expect(scope.end(false)).rejects.toThrow(/two.*one/s);
  expect(() => scope.onTestFinished(() => {})).toThrow('"block" has ended');
});

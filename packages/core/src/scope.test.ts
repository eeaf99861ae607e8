import { describe, expect, test } from 'vitest';
import { checkScope, testName } from './scope.js';

describe('outer', () => {
  describe('inner', () => {
    test('name', (t) => {
      checkScope('helper', t);
      expect(testName(t)).toBe('outer > inner > name');
    });
  });
});

test('a missing context says what to write', () => {
  expect(() => checkScope('helper', undefined)).toThrow("test('...', async (t) => { helper(t) })");
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyMap } from './key-map.js';

test('a KeyMap holds what a Map would', () => {
  const keys = [-1, -0, 0, 1, 1.5, 60, 100, 120, 170, 1e9, NaN, '1', 'length', true, 2n ** 60n];
  const steps = fc.array(fc.tuple(fc.constantFrom(...keys), fc.boolean()), {
    minLength: 30,
    maxLength: 60,
  });
  const property = fc.property(steps, (sequence) => {
    const [actual, expected] = [new KeyMap(), new Map()];
    for (const [step, [key, isSet]] of sequence.entries()) {
      for (const map of [actual, expected]) map[isSet ? 'set' : 'delete'](key, { step });
    }
    expect(keys.map((key) => actual.get(key))).toEqual(keys.map((key) => expected.get(key)));
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

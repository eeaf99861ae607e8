import { expect, test } from 'vitest';
import { Money, PAIRS } from '../../../core/test/pairs.js';
import { differences, toExpectation } from './json-diff.js';

function expectationOf(value: unknown) {
  try {
    return toExpectation({ value });
  } catch (error) {
    expect((error as Error).message).toMatch(/^expectJson\(\) got/);
    return undefined;
  }
}

test.for(PAIRS.filter((pair) => !pair.isClassOnly))(
  '$name is told apart or refused',
  ({ make }) => {
    for (const [one, other] of [
      [1, 2],
      [2, 1],
    ] as const) {
      const expected = expectationOf(make(one));
      const body = expectationOf(make(other)) ?? { value: null };
      const isRefusedOrDiffers = !expected || differences(expected, body, false).length > 0;
      // A side that was refused stands as null, which is a true match for null itself.
      expect(isRefusedOrDiffers).toBe(make(one) !== null);
    }
  },
);

test('private state that a getter gives is expected too', () => {
  expect(toExpectation(new Money(5))).toEqual({ currency: 'EUR', cents: 5 });
});

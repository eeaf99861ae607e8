import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDuration } from './duration.js';

test.for([
  [250, 250],
  ['250', 250],
  ['250ms', 250],
  ['1.5s', 1500],
  ['1m30s', 90_000],
  [' 2h ', 7_200_000],
] as const)('%j is %d ms', ([input, ms]) => {
  expect(parseDuration(input, 'duration')).toBe(ms);
});

test.for(['', 's', '5 s', '5sec', '-1s', '1m30', '600h', -1, NaN, Infinity, null])(
  'refuses %j, naming the option',
  (input) => {
    expect(() => parseDuration(input as string, 'KIT_TIME')).toThrow(/^KIT_TIME is .* duration/);
  },
);

test('parts add up', () => {
  const property = fc.property(fc.nat(99), fc.nat(999), fc.nat(999), (m, s, ms) => {
    expect(parseDuration(`${m}m${s}s${ms}ms`, 'duration')).toBe(m * 60_000 + s * 1000 + ms);
  });
  fc.assert(property, { seed: 1 });
});

test('a stray character anywhere is refused', () => {
  const property = fc.property(fc.nat(5), fc.constantFrom(...'x-,_:'), (at, stray) => {
    const text = '1m30s'.slice(0, at) + stray + '1m30s'.slice(at);
    expect(() => parseDuration(text, 'duration')).toThrow(RangeError);
  });
  fc.assert(property, { seed: 1 });
});

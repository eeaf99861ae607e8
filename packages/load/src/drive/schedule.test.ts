import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { LoadOptions } from '../plan/options.js';
import { shapeOf } from '../plan/shape.js';
import { dueTimes, usersAt } from './schedule.js';

const shape = (options: Partial<LoadOptions>) => shapeOf({ url: '', ...options });
const times = (options: Partial<LoadOptions>) => [...dueTimes(shape(options))];

test('5 a second for 10 s is exactly 50, evenly spaced', () => {
  expect(times({ rate: 5, duration: '10s' })).toEqual(
    Array.from({ length: 50 }, (_, i) => i * 200),
  );
});

test('rounding adds no request', () => {
  expect(times({ rate: 0.1, duration: '30s' })).toHaveLength(3);
  expect(times({ rate: 100, duration: 1100 })).toHaveLength(110);
});

test('a ramp starts as many as the area under it', () => {
  const due = times({ stages: [{ duration: '10s', rate: 20 }] });
  expect([due.length, due[25]]).toEqual([100, 5000]);
});

test('the warm-up lies before 0, and takes nothing from the run', () => {
  expect(times({ rate: 2, duration: '1s', warmUp: '1s' })).toEqual([-1000, -500, 0, 500]);
});

test('any stages give the right count, in order, within the run', () => {
  const stage = fc.record({ duration: fc.nat(8).map((n) => n * 250), rate: fc.nat(12) });
  fc.assert(
    fc.property(fc.nat(12), fc.array(stage, { maxLength: 5 }), (rate, stages) => {
      const area = stages
        .map((each, i) => ((stages[i - 1]?.rate ?? rate) + each.rate) * each.duration)
        .reduce((sum, each) => sum + each / 2000, 0);
      fc.pre(area > 0);
      const due = times({ rate, stages });
      expect(due).toHaveLength(Math.ceil(area));
      expect(due.every((at, i) => at > (due[i - 1] ?? -1))).toBe(true);
      expect(due.at(-1)).toBeLessThan(shape({ rate, stages }).duration);
    }),
    { seed: 1 },
  );
});

test('users ramp up and down', () => {
  const stages = [10, 10, 0].map((users) => ({ duration: 100, users }));
  const at = [-1, 0, 50, 100, 199, 250, 300].map((time) => usersAt(shape({ stages }), time));
  expect(at).toEqual([10, 0, 5, 10, 10, 5, 0]);
});

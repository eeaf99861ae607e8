import { expect, test } from 'vitest';
import { planOf } from '../plan/plan.js';
import { planStep } from './step.js';

// planStep only builds a request. No test here opens a socket.
const plan = planOf({ url: 'http://127.0.0.1:1', users: 1, duration: 1, headers: { key: 'k' } });
const step = (path: string) => planStep(plan, 'GET', path, {}).request;

test('a step cannot leave loopback', () => {
  expect(() => step('http://shop.invalid/')).toThrow('loopback only');
  expect(new URL(step('//shop.invalid/').url).host).toBe('127.0.0.1:1');
});

test("the run's headers go to its own server alone", () => {
  expect([step('/').headers, step('http://127.0.0.1:2/').headers]).toEqual([{ key: 'k' }, {}]);
});

import { expect, test } from 'vitest';
import { planOf } from './plan.js';

// planOf only checks options. No test here opens a socket.
const base = { url: 'http://127.0.0.1:1', rate: 5, duration: '1s' };
const none = { rate: undefined };
const scenario = async () => {};

test.for([
  [{ url: 'http://shop.invalid' }, "add { allowHost: 'shop.invalid' }"],
  [{ url: 'http://localhost.invalid', allowHost: 'shop.invalid' }, 'loopback only'],
  [{ url: undefined }, 'needs a URL'],
  [{ rat: 1 }, 'Did you mean "rate"'],
  [none, 'but got none'],
  [{ connections: 2 }, 'but got rate and connections'],
  [{ rate: '5' }, '"rate" to be a number'],
  [{ rate: NaN }, '"rate" to be a number'],
  [{ rate: 0 }, 'would send nothing'],
  [{ duration: 0 }, 'would send nothing'],
  [{ duration: undefined }, '"duration" of load() is undefined'],
  [{ ...none, users: 1.5 }, 'a whole number'],
  [{ ...none, users: 10_001 }, 'from 0 to 10000'],
  [{ ...none, connections: 1, scenario }, 'Use "users"'],
  [{ ...none, connections: 1, method: 'head' }, 'Use "users"'],
  [{ stages: [{ duration: 1, rate: 1 }] }, 'Remove "duration"'],
  [{ duration: undefined, stages: [] }, 'would send nothing'],
  [{ duration: undefined, stages: [{ duration: 1 }] }, '"stages[0].rate"'],
  [{ duration: undefined, stages: [{ duration: 1, users: 1 }] }, 'rate and users'],
  [{ scenario, body: 'x' }, 'no "body" with a scenario'],
  [{ scenario, url: 'http://127.0.0.1:1?a' }, 'no query'],
  [{ timeout: 0 }, 'more than 0'],
  [{ method: 'GET /x' }, 'an HTTP method'],
  [{ headers: { a: 'b\r\nc: d' } }, 'Invalid character'],
  [{ headers: new Headers() }, 'a plain object'],
  [{ body: new Map() }, 'text, bytes'],
  [{ status: [] }, 'HTTP statuses'],
  [{ thresholds: { p98: 1 } }, 'no threshold "p98"'],
  [{ thresholds: { errorrate: 0 } }, 'Did you mean "errorRate"'],
  [{ thresholds: { steps: { a: { checks: 1 } } } }, 'no threshold "checks" in thresholds.steps.a'],
  [{ thresholds: { p99: undefined } }, '"thresholds.p99" of load() is undefined'],
  [{ thresholds: { errorRate: 1 } }, '1% is 0.01'],
  [{ thresholds: { errorRate: 5 } }, 'from 0 to 1'],
  [{ thresholds: { p99: '1s' }, timeout: 500 }, 'Raise "timeout"'],
] as const)('refuses %j', ([options, message]) => {
  expect(() => planOf({ ...base, ...options } as never)).toThrow(message);
});

test('a named host is allowed', () => {
  const plan = planOf({ ...base, url: 'https://shop.invalid/a', allowHost: 'shop.invalid' });
  expect(plan.request.url).toBe('https://shop.invalid/a');
});

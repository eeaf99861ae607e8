import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { benchmark } from '../benchmark.js';
import { withoutNoise } from './allocation.js';
import { measure } from './measure.js';
import { openSession } from './session.js';

function sample(...[name, setUp, options]: Parameters<typeof benchmark>) {
  const ask = openSession(async () => (benchmark(name, setUp, options), {}));
  return ask({ do: 'sample', file: '', name, time: 5 });
}

test('waits for promises and other thenables, even from an operation that is mostly sync', async () => {
  let [calls, pending, overlaps] = [0, 0, 0];
  const operation = () => {
    overlaps += pending;
    if (++calls % 2 === 1) return 0;
    pending++;
    return { then: (done: () => void) => setImmediate(() => (pending--, done())) };
  };
  const { iterations } = await measure(operation, 1, 10);
  expect({ overlaps, pending }).toEqual({ overlaps: 0, pending: 0 });
  expect(iterations).toBeLessThan(calls);
});

test('the time is that of one operation', async () => {
  const start = performance.now();
  const { nanoseconds, iterations } = await measure(() => sleep(3), 1, 20);
  expect(nanoseconds).toBeGreaterThan(1e6);
  expect((nanoseconds * iterations) / 1e6).toBeLessThan(performance.now() - start);
});

test("V8's own allocations are left out, and an operation's rare large ones are not", () => {
  expect(withoutNoise([20_000, 3000, 11_000, 3100])).toBe(3000);
  expect(withoutNoise([3000, 3000, 1_003_000, 3100])).toBe(253_000);
});

test('parallel callers overlap, up to their number', async () => {
  let [active, most] = [0, 0];
  const operation = async () => {
    most = Math.max(most, ++active);
    await sleep(1);
    active--;
  };
  await measure(operation, 4, 10);
  expect({ active, most }).toEqual({ active: 0, most: 4 });
  await expect(measure(() => 1, 4, 10)).rejects.toThrow('need an operation that returns a promise');
});

test('teardowns run last to first, after an operation that throws', async () => {
  const order: number[] = [];
  const failing = sample('A', (t) => {
    t.onTestFinished(() => void order.push(1));
    t.onTestFinished(() => void order.push(2));
    return () => Promise.reject(new Error('boom'));
  });
  await expect(failing).rejects.toThrow('boom');
  expect(order).toEqual([2, 1]);
});

test('a teardown that throws fails the sample', async () => {
  const failing = sample('A', (t) => {
    t.onTestFinished(() => Promise.reject(new Error('leak')));
    return () => 1;
  });
  await expect(failing).rejects.toThrow('leak');
});

test('a set-up that does the work itself is refused', async () => {
  await expect(sample('A', () => 42 as never)).rejects.toThrow('returned 42, not the operation');
});

test('a global set-up is torn down once', async () => {
  let tearDowns = 0;
  const ask = openSession(async () => {
    benchmark('two words', () => () => 1, { parallel: 8 });
    return { globalSetup: () => () => tearDowns++ };
  });
  expect(await ask({ do: 'list', file: '' })).toEqual({ names: ['Two_words-8'], hasSetUp: true });
  for (const step of ['setUp', 'tearDown', 'tearDown'] as const) await ask({ do: step });
  expect(tearDowns).toBe(1);
  await expect(ask({ do: 'sample', file: '', name: 'B', time: 1 })).rejects.toThrow('B is gone');
});

test('benchmark() refuses wrong use', () => {
  const setUp = () => () => 1;
  expect(() => benchmark('A', setUp)).toThrow('kit-bench run');
  expect(() => benchmark(' ', setUp)).toThrow('takes a name and a function');
  expect(() => benchmark('A', setUp, { parallel: 0 })).toThrow('from 1 to 10000, not 0');
  expect(() => benchmark('A', setUp, { paralel: 2 } as never)).toThrow('Did you mean "parallel"');
});

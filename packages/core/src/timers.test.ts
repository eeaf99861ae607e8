import { expect, test, vi } from 'vitest';

test('stay real under fake timers that were installed before the import', async (t) => {
  vi.useFakeTimers();
  t.onTestFinished(() => void vi.useRealTimers());
  const { now, sleep, within } = await import('./timers.js');

  const before = now();
  await sleep(2);
  expect(now()).toBeGreaterThan(before);
  await expect(within(1, new Promise(() => {}), () => new Error('late'))).rejects.toThrow('late');
  await expect(within(60_000, Promise.resolve(1), () => new Error('late'))).resolves.toBe(1);
});

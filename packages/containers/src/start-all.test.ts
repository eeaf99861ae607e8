import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { startAll } from './index.js';

test('starts all before any is ready, and stops all', async () => {
  const stop = vi.fn();
  let release: (server: { stop: typeof stop }) => void;
  const servers = await startAll({
    first: () => new Promise<{ stop: typeof stop }>((resolve) => (release = resolve)),
    second: async () => (release({ stop }), { stop, url: 'second' }),
  });

  expect(servers.second.url).toBe('second');
  await servers.stop();
  expect(stop).toHaveBeenCalledTimes(2);
});

test('if one fails, the others are stopped, also those that were still starting', async () => {
  const stop = vi.fn();
  const starting = startAll({
    slow: () => sleep(20, { stop }),
    broken: () => Promise.reject(new Error('no luck')),
  });

  await expect(starting).rejects.toThrow('broken: no luck');
  expect(stop).toHaveBeenCalledOnce();
});

test('a promise in place of a function says what to write', async () => {
  await expect(startAll({ a: Promise.resolve() } as never)).rejects.toThrow(
    '{ postgres: startPostgres }',
  );
});

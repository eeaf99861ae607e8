import { expect, test, vi } from 'vitest';
import { untilReady } from './launched.js';

const launched = { url: 'postgres://here', hasExited: async () => false, log: async () => '' };
const hang = () => new Promise(() => {});

test('a server that answers just after its time is up counts as ready', async () => {
  const ping = vi.fn().mockImplementationOnce(hang).mockResolvedValue(1);

  await expect(untilReady(launched, ping, 20)).resolves.toBeUndefined();
});

test('a server that never answers is given up', async () => {
  await expect(untilReady(launched, hang, 20)).rejects.toThrow('no answer in 0.02 s (it hangs)');
});

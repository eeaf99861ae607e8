import { statfsSync } from 'node:fs';
import { freemem } from 'node:os';
import { beforeEach, expect, test, vi } from 'vitest';
import { memoryFor } from './in-memory.js';

vi.mock('node:fs', () => ({ statfsSync: vi.fn(), accessSync: vi.fn(), constants: {} }));
vi.mock('node:os', () => ({ freemem: vi.fn() }));

const GIB = 2 ** 30;
const placeOf = (size?: number) => memoryFor({ size } as never);

beforeEach(() => {
  vi.stubGlobal('process', { platform: 'linux', env: {}, constrainedMemory: () => 0 });
  vi.mocked(statfsSync).mockReturnValue({ bavail: 8, bsize: GIB } as never);
  vi.mocked(freemem).mockReturnValue(8 * GIB);
  return () => void vi.unstubAllGlobals();
});

test('only a cluster that is known to be small goes into memory', () => {
  expect([GIB / 32, GIB, undefined].map(placeOf)).toEqual(['/dev/shm', undefined, undefined]);
});

test.for([
  ['the user chose a folder', () => (process.env.TMPDIR = '/scratch')],
  ['memory is short', () => vi.mocked(freemem).mockReturnValue(GIB)],
  ["a container's limit is low", () => (process.constrainedMemory = () => GIB)],
  [
    'the folder is small',
    () => vi.mocked(statfsSync).mockReturnValue({ bavail: 1, bsize: GIB } as never),
  ],
] as const)('it stays on the disk if %s', ([, arrange]) => {
  arrange();
  expect(placeOf(1)).toBeUndefined();
});

import { expect, test, vi } from 'vitest';
import { startPostgres } from './index.js';

// testcontainers would find the engine of a machine that has one, whatever DOCKER_HOST says.
vi.mock('testcontainers', async (original) => ({
  ...(await original()),
  getContainerRuntimeClient: () =>
    Promise.reject(new Error('Could not find a working container runtime strategy')),
}));

test(
  'a forced container backend without an engine does not fall back',
  { timeout: 60_000 },
  async () => {
    vi.stubEnv('KIT_BACKEND', 'container');
    await expect(startPostgres()).rejects.toThrow(
      /\(KIT_BACKEND=container\)\. No container engine answers/,
    );
  },
);

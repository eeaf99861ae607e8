// vitest fixes a test's timeout when the test is declared, so the only time to make room for
// exploring is now, while the test file is imported. vitest undoes this after the file.
import { exploringTime } from './settings.js';

const time = exploringTime();
if (time > 0 && process.env.VITEST_WORKER_ID !== undefined) {
  const { vi } = await import('vitest');
  vi.setConfig({ testTimeout: Math.min(10 * time + 600_000, 2 ** 31 - 1) });
}

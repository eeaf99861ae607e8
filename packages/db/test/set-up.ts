import { beforeEach, inject, vi } from 'vitest';
import { setupPostgres, type SetupPostgresOptions } from '../src/index.js';
import { borrow, value } from './harness.js';

/** Has `setupPostgres` use this run's server, and keeps what it prints. */
export function useOwnServer() {
  beforeEach(() => {
    vi.spyOn(console, 'log')
      .mockImplementation(() => {})
      .mockClear();
    vi.stubEnv('KIT_BACKEND', '');
    vi.stubEnv('KIT_POSTGRES_URL', inject('serverUrl'));
    return () => void vi.unstubAllEnvs();
  });
}

/** One whole run: set-up, one query in one test, and tear-down. */
export async function ask(options: SetupPostgresOptions, sql: string, isolation?: 'reset') {
  const tearDown = await setupPostgres(options)();
  try {
    const { db, end } = await borrow({ name: options.name, isolation });
    return await value(db, sql).finally(end);
  } finally {
    await tearDown();
  }
}

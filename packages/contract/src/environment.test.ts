import { expect, test } from 'vitest';
import { privateEnvironment } from './environment.js';

test("turns telemetry off, and adds loopback to the user's own exceptions", () => {
  const direct = 'a,b,localhost,127.0.0.1,::1';
  expect(
    privateEnvironment({ NO_PROXY: 'a, b', no_proxy: 'localhost', PACT_DO_NOT_TRACK: '1' }),
  ).toEqual({ PACT_DO_NOT_TRACK: 'true', NO_PROXY: direct, no_proxy: direct });
  expect(privateEnvironment({ no_proxy: '*' }).NO_PROXY).toBe('*');
});

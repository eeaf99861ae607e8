import { setImmediate } from 'node:timers/promises';
import {
  CLOSED_BETWEEN_TESTS,
  CLOSED_WITH_FILE,
  CLOSED_WITH_RUN,
  CLOSED_WITH_TEST,
} from '../broker/protocol.js';

const BY_KIT = [CLOSED_BETWEEN_TESTS, CLOSED_WITH_FILE, CLOSED_WITH_RUN, CLOSED_WITH_TEST];

/**
 * Runs `work`, during which the proxy may close idle connections. A pool without an error handler
 * throws that where nothing can catch it, after it has dropped the connection, so it is caught here.
 */
export async function whileConnectionsClose<Result>(work: () => Promise<Result>): Promise<Result> {
  if (process.hasUncaughtExceptionCaptureCallback()) return work();
  process.setUncaughtExceptionCaptureCallback((error: Error & { context?: Error }) => {
    // Node wraps an error that was made in another realm, as under vitest's vm pools.
    const { message } = error?.context ?? error ?? {};
    if (!BY_KIT.includes(message)) process.emit('uncaughtException', error);
  });
  try {
    const result = await work();
    // The closes were sent before the answer. Their sockets are read within two turns.
    await setImmediate();
    await setImmediate();
    return result;
  } finally {
    process.setUncaughtExceptionCaptureCallback(null);
  }
}

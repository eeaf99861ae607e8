import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { beforeAll, expect, test, vi } from 'vitest';
import { expectRoundTrip } from '../../test/kafka.js';
import { startKafka } from '../index.js';

// librdkafka's mock cluster lives as long as the kcat that made it. That one has no use for -b.
beforeAll(async () => {
  const host = spawn('kcat', [
    '-P',
    '-t',
    'idle',
    '-b',
    '127.0.0.1:1',
    '-X',
    'test.mock.num.brokers=1',
  ]);
  for await (const line of createInterface({ input: host.stderr })) {
    const address = /replaced with (127\.0\.0\.1:\d+)/.exec(line)?.[1];
    if (address === undefined) continue;
    vi.stubEnv('KIT_BACKEND', '');
    vi.stubEnv('KIT_KAFKA_BROKERS', address);
    return () => void host.kill('SIGKILL');
  }
  throw new Error('kcat printed no address.');
});

test.for(['first', 'second'])(
  "the %s test reads its own message only, from librdkafka's mock cluster",
  async (message, t) => {
    await using kafka = await startKafka();

    expect(kafka.backend).toBe('external');
    expectRoundTrip(t, kafka, message);
  },
);

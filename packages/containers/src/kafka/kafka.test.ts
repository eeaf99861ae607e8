import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import { kafkaName, startKafka } from '../index.js';
import { parseBrokers } from './ping.js';

beforeEach(() => void vi.unstubAllEnvs());

const seen = new Set<string>();
test('a name is stable within an attempt, and new in the next', { repeats: 2 }, (t) => {
  const name = kafkaName(t, 'orders');

  expect(name).toMatch(/^orders-[0-9a-f]{16}$/);
  expect(kafkaName(t, 'orders')).toBe(name);
  expect(seen).not.toContain(name);
  expect(() => kafkaName(t, 'no spaces')).toThrow('needs a label');
  seen.add(name);
});

test('a list of brokers is read back', () => {
  const broker = fc.record({
    host: fc.oneof(fc.domain(), fc.ipV4(), fc.ipV6()),
    port: fc.nat(65_535),
  });
  const property = fc.property(fc.array(broker, { minLength: 1 }), (brokers) => {
    const list = brokers.map(
      ({ host, port }) => `${host.includes(':') ? `[${host}]` : host}:${port}`,
    );
    expect(parseBrokers(list.join(', '))).toEqual(brokers);
  });
  fc.assert(property, { seed: 1 });
});

test.for(['', 'broker', 'kafka://broker:1', 'broker:99999', 'a:1,'])(
  '%j is no list of brokers',
  (list) => {
    expect(() => parseBrokers(list)).toThrow('host:port,host:port');
  },
);

test('an open port is not enough', async (t) => {
  const web = createServer().listen(0, '127.0.0.1');
  t.onTestFinished(() => void web.close());
  await once(web, 'listening');
  vi.stubEnv('KIT_BACKEND', '');
  vi.stubEnv('KIT_KAFKA_BROKERS', `127.0.0.1:${(web.address() as AddressInfo).port}`);

  await expect(startKafka()).rejects.toThrow("does not speak Kafka's protocol");
});

test('there is no local Kafka', async () => {
  vi.stubEnv('KIT_BACKEND', 'local');
  await expect(startKafka()).rejects.toThrow(/without a container engine.*KIT_KAFKA_BROKERS/s);
});

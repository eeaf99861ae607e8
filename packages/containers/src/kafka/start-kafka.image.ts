import { expect, test } from 'vitest';
import { expectRoundTrip } from '../../test/kafka.js';
import { startKafka } from '../index.js';

test('produces and consumes on the real image', { timeout: 600_000 }, async (t) => {
  await using kafka = await startKafka();

  expect(kafka.backend).toBe('container');
  expectRoundTrip(t, kafka, 'hello');
});

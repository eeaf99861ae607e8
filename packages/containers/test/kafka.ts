import { execFileSync } from 'node:child_process';
import { expect, type TestContext } from 'vitest';
import { kafkaName, type Server } from '../src/index.js';

/** Produces to a topic of the test's own with kcat, and consumes in a group of its own. */
export function expectRoundTrip(t: TestContext, kafka: Server, message: string) {
  const topic = kafkaName(t, 'orders');
  const group = kafkaName(t, 'billing');
  const kcat = (args: string[], input = '') =>
    execFileSync('kcat', ['-q', '-b', kafka.url, ...args], {
      input,
      encoding: 'utf8',
      timeout: 90_000,
    });

  kcat(['-P', '-t', topic], message);

  expect(kcat(['-X', 'auto.offset.reset=earliest', '-e', '-G', group, topic])).toBe(`${message}\n`);
}

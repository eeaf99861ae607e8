import { expect, test, vi } from 'vitest';
import { SignedTokens } from './signed-tokens.js';

const tokens = new SignedTokens('secret');

test('reads its own token', () => {
  expect(tokens.read(tokens.issue(7))).toBe(7);
});

test.for([
  ['another user', tokens.issue(7).replace(/^7/, '8')],
  ['another secret', new SignedTokens('other').issue(7)],
  ['nonsense', 'nonsense'],
] as const)('refuses a token of %s', ([, token]) => {
  expect(tokens.read(token)).toBeUndefined();
});

test('a token expires after an hour', (t) => {
  const token = tokens.issue(7);
  t.onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(Date.now() + 3_600_000);
  expect(tokens.read(token)).toBeUndefined();
});

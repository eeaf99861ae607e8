import { expect, test } from 'vitest';
import { verifyProvider } from '../index.js';

const valid = { provider: 'users', pacts: ['pacts'], start: () => ({}) };

test.for<[object, string]>([
  [{ provider: '' }, "the provider's name"],
  [{ start: undefined }, 'needs start'],
  [{ pacts: [] }, 'nothing to verify'],
  [{ pacts: 'pacts' }, 'an array of paths'],
  [{ state: {} }, 'Did you mean "states"?'],
  [{ states: { a: undefined } }, 'for the state "a"'],
  [{ states: { a: { setUp() {} } } }, 'Did you mean "setup"?'],
  [{ messages: { a: {} } }, 'for the message "a"'],
  [{ broker: { url: undefined } }, 'broker.url'],
  [{ broker: { url: 'http://127.0.0.1', publish: { version: undefined } } }, 'publish.version'],
  [{ timeout: 'soon' }, 'not a duration'],
])('refuses %o', ([options, message]) => {
  expect(() => verifyProvider({ ...valid, ...options })).toThrow(message);
});

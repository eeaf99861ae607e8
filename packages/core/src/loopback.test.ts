import { expect, test } from 'vitest';
import { checkTarget } from './loopback.js';

// checkTarget only reads the text: nothing here opens a connection.
test.for(['localhost', 'LOCALHOST', '127.0.0.1', '127.1', '[::1]', '[::ffff:127.0.0.1]'])(
  '%s is loopback',
  (host) => expect(checkTarget('load', `http://${host}:81/a`).port).toBe('81'),
);

test.for(['a.invalid', '127.0.0.1.invalid', 'localhost.invalid', 'localhost@a.invalid'])(
  '%s is not',
  (host) => {
    expect(() => checkTarget('load', `http://${host}`, 'b.invalid')).toThrow('loopback only');
  },
);

test('a host that the caller names is allowed', () => {
  expect(checkTarget('load', 'https://a.invalid/x', 'A.invalid').pathname).toBe('/x');
});

test.for(['localhost:3000', '/users', 'file:///a', undefined])('%s is no target', (target) => {
  expect(() => checkTarget('load', target)).toThrow('load() needs a URL');
});

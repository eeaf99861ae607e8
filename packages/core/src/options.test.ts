import { expect, test } from 'vitest';
import { checkOptions } from './options.js';

test('an unknown option is refused with the nearest name', () => {
  expect(() => checkOptions('database', { isolaton: 'clone' }, ['name', 'isolation'])).toThrow(
    'database() has no option "isolaton"; it has name, isolation. Did you mean "isolation"?',
  );
});

test('options must be an object', () => {
  expect(() => checkOptions('database', 'clone', ['isolation'])).toThrow("but got 'clone'");
});

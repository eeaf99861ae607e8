import { expect, test } from 'vitest';
import { ScryptHasher } from './scrypt-hasher.js';

const hasher = new ScryptHasher(16);

test('accepts the right password only', async () => {
  const hash = await hasher.hash('correct horse');
  expect(await hasher.verify('correct horse', hash)).toBe(true);
  expect(await hasher.verify('wrong horse', hash)).toBe(false);
  expect(await hasher.verify('correct horse', 'not a hash')).toBe(false);
});

test('salts each hash', async () => {
  expect(await hasher.hash('same')).not.toBe(await hasher.hash('same'));
});

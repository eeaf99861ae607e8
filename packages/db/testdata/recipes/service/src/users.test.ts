import { expect, test } from 'vitest';
import { addUser } from './users.js';

test('refuses an email that is taken', async () => {
  await addUser('alice@example.com');

  await expect(addUser('alice@example.com')).rejects.toThrow('users_email_key');
});

test('starts from an empty table', async () => {
  expect(await addUser('alice@example.com')).toBe(1);
});

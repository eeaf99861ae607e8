import { expect, test } from 'vitest';
import { contract } from '../index.js';

test('without the set-up, an interaction fails instead of being lost', async (t) => {
  const users = contract({ consumer: 'orders', provider: 'users' });
  await expect(users.message(t, { body: { id: 1 } }, () => {})).rejects.toThrow(
    "Add '@kit/contract/setup' to globalSetup",
  );
});

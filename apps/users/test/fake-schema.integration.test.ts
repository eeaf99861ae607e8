import { database } from '@kit/db';
import { verifySchema } from '@kit/fakes';
import { test } from 'vitest';
import { fakeTables } from './fake-user-repository.js';

test('the fakes have the constraints of the migrations', async (t) => {
  const { users, profiles } = fakeTables();
  await verifySchema([users, profiles], await database(t));
});

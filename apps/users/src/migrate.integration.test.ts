import { database } from '@kit/db';
import { expect, test } from 'vitest';
import { migrate } from './migrate.js';

test('migrates an empty database, once', async (t) => {
  const db = await database(t, { isolation: 'clone' });
  await db.query('drop schema public cascade; create schema public');

  expect(await migrate(db.url)).toEqual(expect.arrayContaining(['1_users.sql', '2_profiles.sql']));
  expect(await migrate(db.url)).toEqual([]);
  expect((await db.query('select * from profiles')).rows).toEqual([]);
});

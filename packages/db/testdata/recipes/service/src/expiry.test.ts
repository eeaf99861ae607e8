// @kit-db per=test isolation=rollback
import { database } from '@kit/db';
import { expect, test, vi } from 'vitest';
import { pool } from './users.js';

test('a session ends after a day', async (t) => {
  const db = await database(t);
  t.onTestFinished(() => void vi.useRealTimers());
  const travelTo = async (time: string) => {
    vi.setSystemTime(time);
    await db.setTime(new Date(time));
  };
  const live = async () =>
    (await pool.query('select from sessions where expires_at > now()')).rowCount;

  await travelTo('2030-01-01T00:00:00Z');
  await pool.query('insert into sessions default values');
  expect(await live()).toBe(1);

  await travelTo('2030-01-02T00:01:00Z');
  expect(await live()).toBe(0);
  expect(new Date().toISOString()).toBe('2030-01-02T00:01:00.000Z');
});

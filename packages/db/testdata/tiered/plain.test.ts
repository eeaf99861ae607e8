import { expect, test } from 'vitest';
import { once } from '../plugin/app.js';

test('passes: needs no database', () => expect(process.env.KIT_BACKEND).toBe(''));

test('fails /unit tier gets no database/: reaches for one', async () => {
  await once(process.env.DATABASE_URL!, 'create table harm ()').catch(() => {});
});

import type { TestScope } from '@kit/core';
import { golden } from '@kit/golden';
import { serve } from '@kit/http';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { app } from './shop.js';

const start = (t: TestScope) => serve(t, app);

test('http', async (t) => {
  const api = await start(t);
  const { body } = await api.get('/items/pear').expectSchema(z.object({ count: z.number() }));
  expect(body.count satisfies number).toBe(3);
  await expect(api.get('/items/pear').expectJson({ count: 4 })).rejects.toThrow('$.count');
});

test('golden', async (t) => {
  await golden(t, (await (await start(t)).get('/items/pear')).body);
});

import { serve } from '@kit/http';
import { load } from '@kit/load';
import { expect, test } from 'vitest';
import { app } from './shop.js';

test('load', async (t) => {
  const url = `${(await serve(t, app)).url}/items/pear`;
  const { requests } = await load(t, { url, connections: 2, duration: '300ms' });

  expect(requests.ok).toBeGreaterThan(0);
  expect(requests.ok).toBe(requests.planned);
});

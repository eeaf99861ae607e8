import { golden } from '@kit/golden';
import { test } from 'vitest';
import { describe } from './shop.js';

test('sold out', async (t) => {
  await golden(t, await describe({ count: async () => 0 }, 'pear'));
});

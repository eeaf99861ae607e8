import { fuzz } from '@kit/fuzz';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { describe } from './shop.js';

test('fuzz', async (t) => {
  await fuzz(t, fc.nat(), async (count) => {
    expect(await describe({ count: async () => count }, 'pear')).toContain(
      String(count || 'sold out'),
    );
  });
});

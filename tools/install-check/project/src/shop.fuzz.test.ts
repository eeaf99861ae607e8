import { fuzz } from '@kit/fuzz';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { describe } from './shop.js';

test('fuzz', async (t) => {
  await fuzz(t, fc.nat(), async (count) => {
    expect(await describe({ count: async () => count }, 'pear')).toContain(
      String(count || 'sold out'),
    );
  });
});

// Chance never makes this order, so the test passes unless exploring is guided, and into zod.
test('guided', async (t) => {
  const code = z.string().startsWith('staff-discount');
  const order = fc.record({ code: fc.string(), count: fc.nat() });
  await fuzz(t, order, (input) => !(code.safeParse(input.code).success && input.count === 48_151));
});

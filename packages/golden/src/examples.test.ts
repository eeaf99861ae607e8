import { randomUUID } from 'node:crypto';
import { test } from 'vitest';
import { golden, scrub } from './index.js';

function placeOrder() {
  const userId = randomUUID();
  return {
    token: randomUUID().slice(0, 8),
    user: { id: userId, roles: ['buyer', 'admin'] },
    order: { id: randomUUID(), userId, totalCents: 1999n, placedAt: new Date() },
  };
}

test('places an order', async (t) => {
  await golden(t, placeOrder(), {
    redact: ['$.token', scrub.uuids, scrub.timestamps],
    unordered: ['$.user.roles'],
  });
});

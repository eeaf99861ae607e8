import { z } from 'zod';
import type { OrderRepository } from './ports.js';

const UserDeleted = z.object({ type: z.literal('user.deleted'), userId: z.int32() });

/** Handles the "user deleted" message of the users service. A repeat does no harm. */
export async function onUserDeleted(orders: OrderRepository, message: unknown): Promise<void> {
  await orders.anonymize(UserDeleted.parse(message).userId);
}

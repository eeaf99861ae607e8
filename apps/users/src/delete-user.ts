import type pg from 'pg';
import { inTransaction } from './transaction.js';

/** Where other services hear of deleted users. */
export interface Webhook {
  url: string;
  secret: string;
}

async function publish({ url, secret }: Webhook, message: object): Promise<void> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { authorization: `Bearer ${secret}`, 'content-type': 'application/json' },
    body: JSON.stringify(message),
    signal: AbortSignal.timeout(5000),
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`The webhook answered ${response.status}.`);
}

/** Deletes the user and sends "user deleted". If the message is not accepted, the user stays. */
export function deleteUser(pool: pg.Pool, userId: number, events?: Webhook): Promise<void> {
  return inTransaction(pool, async (client) => {
    await client.query('delete from users where id = $1', [userId]);
    if (events !== undefined) await publish(events, { type: 'user.deleted', userId });
  });
}

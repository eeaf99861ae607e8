import type { TestScope } from '@kit/core';
import { database } from '@kit/db';
import { serve } from '@kit/http';
import { buildApp } from '../src/app.js';

/** The service on a database of its own. `published` collects the messages that it sends. */
export async function startUsers(t: TestScope, { webhookStatus = 204 } = {}) {
  const db = await database(t);
  const published: unknown[] = [];
  const webhook = await serve(t, async (request: Request) => {
    published.push(await request.json());
    return new Response(null, { status: webhookStatus });
  });
  const events = { url: webhook.url, secret: 'shared' };
  const app = buildApp({ databaseUrl: db.url, tokenSecret: 'secret', hashCost: 16, events });
  t.onTestFinished(() => app.close());
  return { api: await serve(t, app), published };
}

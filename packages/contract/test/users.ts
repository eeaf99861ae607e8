import type { TestScope } from '@kit/core';
import type { ProviderOptions } from '../src/index.js';
import { openRelay } from '../src/relay.js';

export const json = (status: number, value: unknown, type = 'application/json') => ({
  status,
  headers: { 'content-type': type },
  body: JSON.stringify(value),
});

/** A provider that satisfies the pacts in testdata/foreign. */
async function start(t: TestScope) {
  const users = new Map<string, object>();
  const server = await openRelay(async ({ path, headers, body }) => {
    if (path === '/echo') return { status: 200, headers: { 'content-type': 'text/plain' }, body };
    if (path === '/me')
      return headers.authorization === 'Bearer fresh'
        ? json(200, { name: 'Alice' })
        : json(401, {});
    const user = users.get(path.split('?')[0]!);
    return user ? json(200, user) : json(404, {});
  });
  t.onTestFinished(() => server.close());
  return { url: server.url, users, token: 'fresh' };
}

export const users: ProviderOptions<Awaited<ReturnType<typeof start>>> = {
  provider: 'users',
  start,
  states: {
    'a user exists': ({ users }, { name = 'Alice' }) => {
      users.set('/users/7', { id: 7, name });
      return { id: 7 };
    },
  },
  messages: {
    'a user was deleted': (_context, { id }) => ({ body: { id }, metadata: { topic: 'users' } }),
    'a line of text': () => ({ body: 'hello', metadata: { contentType: 'text/plain' } }),
  },
  requestFilter: ({ headers }, { token }) => {
    if (headers.authorization) headers.authorization = `Bearer ${token}`;
  },
};

import { expectTypeOf, type TestContext } from 'vitest';
import { contract, match, verifyProvider } from './index.js';

declare const t: TestContext;
const users = contract({ consumer: 'orders', provider: 'users' });
const request = { method: 'GET', path: match.fromProviderState('/users/${id}', '/users/1') };

expectTypeOf(
  users.http(t, { request, response: { status: 200 } }, async (url) => url.length),
).toEqualTypeOf<Promise<number>>();
// @ts-expect-error a response needs a status
await users.http(t, { request, response: {} }, () => {});

await users.message(
  t,
  { body: { id: match.integer(1), tags: match.eachLike({ name: match.string('a') }) } },
  ({ body }) => {
    expectTypeOf(body).toEqualTypeOf<{ id: number; tags: { name: string }[] }>();
  },
);

verifyProvider({
  provider: 'users',
  pacts: ['pacts'],
  start: async (t) => ({ url: t.task.name, ids: [1] }),
  states: {
    inferred: ({ ids }) => expectTypeOf(ids).toEqualTypeOf<number[]>(),
    'with parameters': ({ ids }, { id }: { id: number }) => ids.push(id),
    // @ts-expect-error start gives no db
    unknown: ({ db }) => db,
  },
});

verifyProvider({
  provider: 'users',
  start: () => ({}),
  // @ts-expect-error a producer gives { body }
  messages: { bare: () => ({ id: 1 }) },
});

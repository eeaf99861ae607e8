import { contract, match } from '@kit/contract';
import { expect, test } from 'vitest';
import { UsersClient } from './users-client.js';

const users = contract({ consumer: 'orders', provider: 'users' });

test('fetches the owner of a token', (t) =>
  users.http(
    t,
    {
      given: { name: 'a user is logged in', params: { email: 'alice@example.com' } },
      request: { method: 'GET', path: '/users/me', headers: { authorization: 'Bearer valid' } },
      response: {
        status: 200,
        body: { id: match.integer(1), email: 'alice@example.com', name: match.string('Alice') },
      },
    },
    async (url) => {
      const user = await new UsersClient(url).authenticate('valid');
      expect(user).toEqual({ id: 1, email: 'alice@example.com', name: 'Alice' });
    },
  ));

test('finds no owner of a forged token', (t) =>
  users.http(
    t,
    {
      request: { method: 'GET', path: '/users/me', headers: { authorization: 'Bearer forged' } },
      response: { status: 401 },
    },
    async (url) => expect(await new UsersClient(url).authenticate('forged')).toBeUndefined(),
  ));

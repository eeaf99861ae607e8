import type { Api } from '@kit/http';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { startUsers } from '../test/start.js';

const Login = z.object({ token: z.string() });
const password = 'correct horse';

async function signUp(api: Api, name: string) {
  const email = `${name}@example.com`;
  await api.post('/users').send({ email, name, password }).expect(201).expectJson({ email, name });
  const { body } = await api
    .post('/login')
    .send({ email, password })
    .expect(200)
    .expectSchema(Login);
  return api.with({ bearer: body.token });
}

test('each user registers, logs in and reads their own profile', async (t) => {
  const { api } = await startUsers(t);
  const [alice, bob] = [await signUp(api, 'alice'), await signUp(api, 'bob')];

  await bob.get('/users/me').expect(200).expectJson({ id: 2, name: 'bob' });
  await alice
    .get('/users/me')
    .expect(200)
    .expectJson(
      { id: 1, email: 'alice@example.com', name: 'alice', createdAt: expect.any(String) },
      { exact: true },
    );
});

test('a protected route is a 401 without a valid token', async (t) => {
  const { api } = await startUsers(t);
  await signUp(api, 'alice');

  await api.get('/users/me').expect(401).expectJson({ error: 'unauthorized' });
  await api.with({ bearer: 'forged' }).get('/users').expect(401);
  await api.delete('/users/me').expect(401);
});

test('deleting an account sends a message, and ends its logins', async (t) => {
  const { api, published } = await startUsers(t);
  const alice = await signUp(api, 'alice');

  await alice.delete('/users/me').expect(204);

  expect(published).toEqual([{ type: 'user.deleted', userId: 1 }]);
  await alice.get('/users/me').expect(401);
});

test('an account stays if the message is refused', async (t) => {
  const log = vi.spyOn(console, 'error').mockReturnValue();
  t.onTestFinished(() => log.mockRestore());
  const alice = await signUp((await startUsers(t, { webhookStatus: 503 })).api, 'alice');

  await alice.delete('/users/me').expect(500);

  await alice.get('/users/me').expect(200);
  expect(log).toHaveBeenCalledWith(new Error('The webhook answered 503.'));
});

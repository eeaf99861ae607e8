import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { app } from '../test/app.js';
import { serve } from './index.js';

const Login = z.object({ token: z.string() });

test('logs in and reads the profile', async (t) => {
  const api = await serve(t, app);
  const { body } = await api.post('/login').send({ name: 'Alice' }).expect(200).expectSchema(Login);

  const alice = api.with({ bearer: body.token });
  await alice
    .get('/users/me')
    .expect(200)
    .expectJson({ id: expect.any(Number), name: 'Alice' });
  await api.get('/users/me').expect(401);
});

test('keeps two sessions apart', async (t) => {
  const api = await serve(t, app);
  const [alice, bob] = [api.with(), api.with()];
  await alice.post('/login').send({ name: 'Alice' }).expect(200);
  await bob.post('/login').send({ name: 'Bob' }).expect(200);

  await alice.get('/users/me').expectJson({ name: 'Alice' });
  await bob.get('/users/me').expectJson({ name: 'Bob' });
});

const sign = (text) => createHmac('sha256', 'key').update(text).digest('hex');

test('signs each request', async (t) => {
  const api = await serve(t, app);
  const partner = api.with({
    onRequest: ({ path, headers, body }) => {
      headers['x-signature'] = sign(path + JSON.stringify(body));
    },
  });
  const { body } = await partner.post('/echo?a=1').send({ b: 2 });
  expect(body.headers['x-signature']).toBe(sign(body.url + body.body));
});

import { golden, scrub } from '@kit/golden';
import { describe, test } from 'vitest';
import { startUsers } from '../test/start.js';

const alice = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };

test('success bodies', async (t) => {
  const { api } = await startUsers(t);
  const redact = [scrub.timestamps];

  const created = await api.post('/users').send(alice).expect(201);
  await golden(t, created.body, { name: 'created', redact });
  const login = await api.post('/login').send(alice).expect(200);
  await golden(t, login.body, { name: 'login', redact: ['$.token'] });

  const user = api.with({ bearer: login.body.token });
  const paths = { me: '/users/me', profile: '/users/1', list: '/users', health: '/health' };
  for (const [name, path] of Object.entries(paths)) {
    await golden(t, (await user.get(path).expect(200)).body, { name, redact });
  }
});

describe('error bodies', () => {
  test.for([
    ['invalid input', '/users', { email: 'alice', name: '', password: 'short' }],
    ['broken JSON', '/users', '{"email":'],
    ['taken email', '/users', alice],
    ['wrong password', '/login', { ...alice, password: 'wrong' }],
    ['no token', '/users/me'],
    ['unknown user', '/users/2'],
  ] as const)('%s', async ([, path, sent], t) => {
    const { api } = await startUsers(t);
    await api.post('/users').send(alice).expect(201);

    const { status, body } = await (sent ? api.post(path).type('json').send(sent) : api.get(path));

    await golden(t, { status, body });
  });
});

import { verifyProvider } from '@kit/contract';
import { startUsers } from '../test/start.js';

verifyProvider({
  provider: 'users',
  pacts: ['../orders/pacts'],
  start: async (t) => {
    const { api, published } = await startUsers(t);
    return { url: api.url, api, published, login: { bearer: '' } };
  },
  states: {
    'a user is logged in': async ({ api, login }, { email }) => {
      const user = { email, name: 'Someone', password: 'correct horse' };
      await api.post('/users').send(user).expect(201);
      login.bearer = (await api.post('/login').send(user).expect(200)).body.token;
    },
  },
  requestFilter: ({ headers }, { login }) => {
    if (headers.authorization === 'Bearer valid') headers.authorization = `Bearer ${login.bearer}`;
  },
  messages: {
    'user deleted': async ({ api, published, login }) => {
      await api.with(login).delete('/users/me').expect(204);
      return { body: published[0] };
    },
  },
});

import { expect, test } from 'vitest';
import { app } from '../test/app.js';
import { errorOf } from '../test/scope.js';
import { serve } from './index.js';

const headersOf = async (request) => (await request).body.headers;

test('headers and logins are inherited, overridden and removed', async (t) => {
  const api = await serve(t, app);
  const parent = api.with({ headers: { 'X-A': '1', 'X-B': '2' }, bearer: 'abc' });
  const child = parent.with({ headers: { 'x-a': null }, basic: { username: 'a', password: 'é' } });

  expect(await headersOf(parent.get('/echo').set('x-b', '3'))).toMatchObject({
    'x-a': '1',
    'x-b': '3',
    authorization: 'Bearer abc',
  });
  const sent = await headersOf(child.get('/echo'));
  expect(sent).toMatchObject({ 'x-b': '2', authorization: 'Basic YTrDqQ==' });
  expect(sent).not.toHaveProperty('x-a');
  expect(await headersOf(api.get('/echo'))).not.toHaveProperty('authorization');
});

test('cookies reach neither a derived client nor the parent', async (t) => {
  const api = await serve(t, app);
  const alice = api.with({ headers: { Cookie: 'own=1' } });
  await alice.post('/login').send({ name: 'Alice' });

  expect((await headersOf(alice.get('/echo'))).cookie).toBe('own=1; session=Alice');
  expect((await headersOf(alice.with().get('/echo'))).cookie).toBeUndefined();
  expect((await headersOf(api.get('/echo'))).cookie).toBeUndefined();
});

test('the jar follows paths, expiry and redirects', async (t) => {
  const user = (await serve(t, app)).with({ cookies: { a: '1' } });
  const after = async (line) =>
    (await headersOf(user.get('/cookie').query({ line, next: '/echo' }).redirects(1))).cookie;

  expect(await after('b=2; Path=/elsewhere')).toBe('a=1');
  expect(await after('a=3; Path=/')).toBe('a=3');
  expect((await headersOf(user.get('/echo').set('Cookie', ['a=4', 'c=5']))).cookie).toBe(
    'a=4; c=5',
  );
  expect((await headersOf(user.get('/echo').unset('Cookie'))).cookie).toBeUndefined();
  expect(await after('a=; Path=/; Max-Age=0')).toBeUndefined();
});

test('a Secure cookie is withheld over http, and the failure says so', async (t) => {
  const api = await serve(t, app);
  const [strict, lenient] = [api.with(), api.with({ secureCookies: true })];
  for (const user of [strict, lenient]) await user.post('/login').send({ name: 'A', secure: true });

  await lenient.get('/users/me').expect(200);
  const { message } = await errorOf(strict.get('/users/me').expect(200));
  expect(message).toContain('The cookie "session" was withheld: it is marked Secure');
  expect(message).toContain('secureCookies: true');
});

test('a failure explains that the first client keeps no cookies', async (t) => {
  const api = await serve(t, app);
  await api.post('/login').send({ name: 'A' });
  await expect(api.get('/users/me').expect(200)).rejects.toThrow('set a cookie (session)');
});

test('cookies follow the Host header, also through a redirect', async (t) => {
  const user = (await serve(t, app)).with({
    headers: { host: 'www.shop.test' },
    cookies: { a: '1' },
  });
  const login = user.get('/cookie').query({ line: 'b=2; Domain=shop.test', next: '/echo' });
  expect(await headersOf(login.redirects(1))).toMatchObject({
    host: 'www.shop.test',
    cookie: 'a=1; b=2',
  });
  expect((await headersOf(user.get('/echo').set('host', 'other.test'))).cookie).toBe('a=1');
});

test.for([
  [
    'a=1; Domain=localhost',
    '"a" was dropped: its Domain is localhost, and the request was for 127.0.0.1',
  ],
  ['a=1; Path=/admin', '"a" was not sent: it is for the host 127.0.0.1 and the path /admin'],
  ['__Host-a=1', '"__Host-a" was dropped: Cookie has __Host prefix'],
])('a failure explains why %s did not come back', async ([line, message], t) => {
  const user = (await serve(t, app)).with();
  await user.get('/cookie').query({ line });
  await expect(user.get('/users/me').expect(200)).rejects.toThrow(message);
});

test('hooks see each request as it is sent, in the order of the clients', async (t) => {
  const parent = (await serve(t, app)).with({
    headers: { 'x-gone': '1' },
    async onRequest({ method, path, headers, body }) {
      await new Promise(setImmediate);
      headers['x-seen'] = JSON.stringify([method, path, body]);
      delete headers['x-gone'];
    },
  });
  const child = parent.with({
    onRequest: ({ headers }) => (headers['X-Copy'] = headers['x-seen']),
  });
  const sent = await headersOf(child.put('/echo').query({ a: 1 }).send({ b: 2 }));
  expect(sent['x-copy']).toBe('["PUT","/echo?a=1",{"b":2}]');
  expect(sent).not.toHaveProperty('x-gone');

  const broken = parent.with({ onRequest: () => Promise.reject(new Error('no token')) });
  await expect(broken.get('/echo')).rejects.toThrow('onRequest failed: no token');
});

test('default checks run on every response, in derived clients too', async (t) => {
  const api = await serve(t, app);
  const careful = api.with({ checks: [({ status }) => expect(status).toBeLessThan(400)] }).with();
  await careful.get('/echo');
  await expect(careful.get('/users/me')).rejects.toThrow('expected 401 to be less than 400');
  await api.get('/users/me');
});

test.for([
  [{ bearer: undefined }, 'a string for bearer, but it is undefined'],
  [{ bearer: '' }, 'it is empty'],
  [{ bearer: 'a', basic: {} }, 'not both'],
  [{ basic: { username: 'a' } }, 'basic.password'],
  [{ headers: { a: undefined } }, 'header a'],
  [{ headers: { a: 'b\nc' } }, 'Invalid character'],
  [{ cookies: { a: 'b; c' } }, 'Percent-encode'],
  [{ checks: [200] }, 'array of functions'],
  [{ onRequest: undefined }, 'a function for onRequest'],
  [{ header: {} }, 'Did you mean "headers"?'],
])('refuses %o', async ([options, message], t) => {
  const api = await serve(t, app);
  expect(() => api.with(options as any)).toThrow(message);
});

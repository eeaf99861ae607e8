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
  [{ header: {} }, 'Did you mean "headers"?'],
])('refuses %o', async ([options, message], t) => {
  const api = await serve(t, app);
  expect(() => api.with(options as any)).toThrow(message);
});

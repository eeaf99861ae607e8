import { arg, expectCall, inOrder, spy, when } from '@kit/mock';
import { describe, expect, test, type TestContext } from 'vitest';
import { newUserFactory, userFactory } from '../test/factories.js';
import { FakeUserRepository } from '../test/fake-user-repository.js';
import { mockPasswordHasher, mockTokens, mockUserRepository } from '../test/ports.mock.js';
import { EmailTaken, Unauthorized, UserNotFound } from './errors.js';
import type { PasswordHasher, UserRepository } from './ports.js';
import { UserService } from './user-service.js';

const alice = userFactory().build({ name: 'Alice' });
const signUp = { email: alice.email, name: 'Alice', password: 'correct horse' };
const outage = new Error('connection lost');
const wrongLogIn = new Unauthorized('The email or the password is wrong.');

/** A service with instant stand-ins for scrypt and for signing. */
function serviceOn(t: TestContext, users: UserRepository) {
  const hasher = mockPasswordHasher(t, {
    hash: async (password) => `hashed ${password}`,
    verify: async (password, hash) => hash === `hashed ${password}`,
  });
  const tokens = mockTokens(t, { issue: (id) => `token ${id}` });
  return { service: new UserService(users, hasher, tokens), hasher, tokens };
}

/** The result or the error, so that one table can hold both. */
const outcomeOf = (call: Promise<unknown>) => call.catch((error: unknown) => error);

describe('get', () => {
  // Each row brings its own drop-in function.
  test.for([
    { name: 'a hit', findById: async () => alice, outcome: alice },
    { name: 'a miss', findById: async () => undefined, outcome: new UserNotFound(1) },
    { name: 'a read failure', findById: () => Promise.reject(outage), outcome: outage },
  ])('$name', async ({ findById, outcome }, t) => {
    const { service } = serviceOn(t, mockUserRepository(t, { findById }));

    expect(await outcomeOf(service.get(1))).toEqual(outcome);
  });

  const gone = new Error('the client has gone');

  test.for([
    { name: 'a live signal', signal: new AbortController().signal, outcome: alice },
    { name: 'an aborted signal', signal: AbortSignal.abort(gone), outcome: gone },
  ])('passes down $name', async ({ signal, outcome }, t) => {
    const users = mockUserRepository(t);
    // A signal matches only itself, so passing another one, or none, fails the test.
    expectCall(() => users.findById(1, signal)).answers(async () => {
      signal.throwIfAborted();
      return alice;
    });

    expect(await outcomeOf(serviceOn(t, users).service.get(1, signal))).toEqual(outcome);
  });
});

describe('register', () => {
  const stored = { email: alice.email, name: 'Alice', passwordHash: 'hashed correct horse' };

  // Each row brings its own expectations.
  test.for<{
    name: string;
    arrange: (users: UserRepository, hasher: PasswordHasher) => void;
    outcome: unknown;
  }>([
    {
      name: 'stores the hash, and not the password',
      arrange: (users) => expectCall(() => users.create(stored)).resolves(alice),
      outcome: alice,
    },
    {
      name: 'passes on a write failure, and does not try again',
      arrange: (users) => expectCall(users.create).rejects(outage),
      outcome: outage,
    },
    {
      name: 'stores nothing if hashing fails',
      arrange: (users, hasher) => {
        when(hasher.hash).rejects(outage);
        expectCall(users.create).never();
      },
      outcome: outage,
    },
  ])('$name', async ({ arrange, outcome }, t) => {
    const users = mockUserRepository(t);
    const { service, hasher } = serviceOn(t, users);
    arrange(users, hasher);

    expect(await outcomeOf(service.register(signUp))).toEqual(outcome);
  });

  test('refuses an email that is taken', async (t) => {
    const { service } = serviceOn(t, new FakeUserRepository());
    await service.register(signUp);

    await expect(service.register(signUp)).rejects.toThrow(EmailTaken);
  });

  test('can be tried again after a write failure', async (t) => {
    const users = spy(t, new FakeUserRepository());
    when(users.create).rejects(outage).passesThrough();
    const { service } = serviceOn(t, users);

    await expect(service.register(signUp)).rejects.toBe(outage);
    await service.register(signUp);

    expect(await service.logIn(signUp)).toBe('token 1');
  });
});

describe('logIn', () => {
  test.for([
    { name: 'the right password', attempt: signUp, outcome: 'token 1' },
    { name: 'a wrong password', attempt: { ...signUp, password: 'guess' }, outcome: wrongLogIn },
    {
      name: 'an unknown email',
      attempt: { ...signUp, email: 'b@example.com' },
      outcome: wrongLogIn,
    },
  ])('with $name', async ({ attempt, outcome }, t) => {
    const { service } = serviceOn(t, new FakeUserRepository());
    await service.register(signUp);

    expect(await outcomeOf(service.logIn(attempt))).toEqual(outcome);
  });

  test('issues no token before the password is checked', async (t) => {
    const users = new FakeUserRepository();
    const { email, id } = await newUserFactory(users).create();
    const { service, hasher, tokens } = serviceOn(t, users);
    inOrder(
      expectCall(() => hasher.verify('secret', arg.any())).resolves(true),
      expectCall(() => tokens.issue(id)).returns('signed'),
    );

    expect(await service.logIn({ email, password: 'secret' })).toBe('signed');
  });
});

describe('current', () => {
  const unknown = expect.any(Unauthorized);

  test.for([
    { name: 'a good token', id: 1, outcome: expect.objectContaining({ name: 'Alice' }) },
    { name: 'a forged token', id: undefined, outcome: unknown },
    { name: 'the token of a user who is gone', id: 2, outcome: unknown },
  ])('with $name', async ({ id, outcome }, t) => {
    const users = new FakeUserRepository();
    await newUserFactory(users).create({ name: 'Alice' });
    const { service, tokens } = serviceOn(t, users);
    when(() => tokens.read('token')).returns(id);

    expect(await outcomeOf(service.current('token'))).toEqual(outcome);
  });
});

test('list gives one page, and the total', async (t) => {
  const users = new FakeUserRepository();
  const created = await newUserFactory(users).createList(5);

  const page = await serviceOn(t, users).service.list({ limit: 2, offset: 3 });

  expect(page).toEqual({ users: created.slice(3), total: 5 });
});

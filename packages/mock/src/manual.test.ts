// The examples of docs/mock.md.
import { expect, test } from 'vitest';
import {
  alice,
  FakeUsers,
  welcome,
  type Client,
  type Config,
  type Mailer,
  type Reply,
  type Users,
} from '../test/shop.js';
import { arg, calls, expectCall, inOrder, lenient, mock, partial, spy, when } from './index.js';

test('welcomes a user', async (t) => {
  const users = mock<Users>(t);
  const mailer = mock<Mailer>(t);
  when(() => users.findById(1)).resolves(alice);
  expectCall(() => mailer.send({ to: alice.email, subject: 'Welcome' })).resolves();

  await welcome(users, mailer, 1);
});

test('drop-ins, properties and functions', async (t) => {
  const users = mock<Users>(t, { findById: async (id) => ({ ...alice, id }) });
  const config = mock<Config>(t, { verbose: false });
  when(() => config.retries).returns(3);
  const hash = mock<(text: string) => string>(t);
  when(hash).answers((text) => `#${text}`);

  expect(await users.findById(7)).toMatchObject({ id: 7 });
  expect([config.verbose, config.retries, hash('a')]).toEqual([false, 3, '#a']);
});

test('order across mocks', async (t) => {
  const users = mock<Users>(t);
  const mailer = mock<Mailer>(t);
  inOrder(
    expectCall(users.findById).resolves(alice),
    expectCall(() => mailer.send(arg.like({ to: alice.email }))).resolves(),
  );

  await welcome(users, mailer, 1);
});

test('the second save fails, and the rest go to the fake', async (t) => {
  const fake = new FakeUsers();
  const users = spy(t, fake);
  when(users.save).passesThrough().rejects(new Error('disk full')).passesThrough();

  const saves = await Promise.allSettled([1, 2, 3, 4].map((id) => users.save({ ...alice, id })));

  expect(saves.map(({ status }) => status[0]).join('')).toBe('frff');
  expect(fake.size).toBe(3);
});

test('arguments are kept as they were', async (t) => {
  const users = mock<Users>(t, { save: async () => {} });
  const user = { ...alice };
  await users.save(user);
  user.name = 'Alicia';

  expect(calls(users.save)).toMatchObject([[{ name: 'Alice' }]]);
  expect(calls(users.save, { originals: true })[0]?.[0]).toBe(user);
});

test('nested members, chains and assignments', async (t) => {
  const prisma = mock<Client>(t);
  when(() => prisma.user.findMany()).resolves(['Alice']);

  const reply = mock<Reply>(t);
  expectCall(() => reply.status(400).json({ error: 'bad' }));
  expectCall(() => (reply.statusCode = 404));

  expect(await prisma.user.findMany()).toEqual(['Alice']);
  reply.status(400).json({ error: 'bad' });
  reply.statusCode = 404;
});

test('a logger', (t) => {
  const restock = (log: Console) => {
    log.info('counting');
    log.warn('low stock');
  };
  const log = lenient<Console>(t);

  restock(log);

  expect(log.warn).toHaveBeenCalledWith('low stock');
});

test('a partial result', async (t) => {
  const users = mock<Users>(t);
  when(users.findById).resolves(partial({ email: 'alice@example.com' }));

  expect(await users.findById(1)).toEqual({ email: 'alice@example.com' });
});

test('an instance', async (t) => {
  class GetObjectCommand {
    resolve = () => this.input;
    constructor(readonly input: { Bucket: string; Key: string }) {}
  }
  const s3 = mock<{ send(command: GetObjectCommand): Promise<void> }>(t);
  expectCall(() => s3.send(arg.instance(GetObjectCommand, { input: { Key: 'a' } })));

  await s3.send(new GetObjectCommand({ Bucket: 'b', Key: 'a' }));
});

import assert from 'node:assert/strict';
import { fakeRepository, transaction, type FakeRepository } from '@kit/fakes';
import { newDb } from 'pg-mem';
import { duration, interleave, timeEach } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const SMALL = 1000;
const LARGE = 100_000;
const ROUNDS = 15;
const OPERATIONS = 20_000;
const USERS_IN_A_TEST = 10;

interface User {
  id: number;
  email: string;
  age: number;
}

type Users = FakeRepository<User>;
type Operation = (users: Users, index: number) => Promise<unknown>;

const newUser = (i: number): Omit<User, 'id'> => ({ email: `user${i}@example.com`, age: i % 90 });

type Sampler = (operation: Operation) => Promise<number>;

/** Samples an operation on a thousand rows that are scattered over a table of `size`. */
async function table(size: number): Promise<Sampler> {
  const users = fakeRepository<User>({ unique: ['email'] });
  await users.insert(Array.from({ length: size }, (_, i) => newUser(i)));
  let turn = 0;
  return (operation) =>
    timeEach(OPERATIONS, () => operation(users, ((turn++ % SMALL) * 7919) % size));
}

const byId: Operation = async (users, i) => assert.equal((await users.get(i + 1))?.id, i + 1);
const byEmail: Operation = async (users, i) =>
  assert.equal((await users.findOne({ email: newUser(i).email }))?.id, i + 1);

async function scaling(): Promise<Row[]> {
  const small = await table(SMALL);
  const large = await table(LARGE);
  async function row(what: string, operation: Operation): Promise<Row> {
    const times = await interleave(ROUNDS, {
      small: () => small(operation),
      large: () => large(operation),
    });
    return {
      what: `${what}, 100,000 rows`,
      kit: duration(times.large),
      peer: `1,000 rows, ${duration(times.small)}`,
      ratio: times.large / times.small,
    };
  }
  return [
    await row('Lookup by id', byId),
    await row('Lookup by unique key', byEmail),
    await row('A transaction with one update', (users, i) =>
      transaction([users], () => users.update(i + 1, { age: 1 })),
    ),
  ];
}

async function testOnKit(): Promise<void> {
  const users = fakeRepository<User>({ unique: ['email'], notNull: ['email'] });
  for (let i = 0; i < USERS_IN_A_TEST; i++) await users.insert(newUser(i));
  assert.equal((await users.findOne({ email: 'user3@example.com' }))?.id, 4);
  const oldest = await users.find({
    where: { age: { gte: 5 } },
    orderBy: { age: 'desc' },
    limit: 3,
  });
  assert.equal(oldest.map(({ age }) => age).join(), '9,8,7');
}

function testOnPgMem(): void {
  const db = newDb().public;
  db.none('create table users (id serial primary key, email text not null unique, age int)');
  for (let i = 0; i < USERS_IN_A_TEST; i++) {
    const { email, age } = newUser(i);
    db.one(`insert into users (email, age) values ('${email}', ${age}) returning *`);
  }
  assert.equal((db.one("select * from users where email = 'user3@example.com'") as User).id, 4);
  const oldest = db.many('select * from users where age >= 5 order by age desc limit 3') as User[];
  assert.equal(oldest.map(({ age }) => age).join(), '9,8,7');
}

async function againstPgMem(): Promise<Row> {
  const { kit, pgMem } = await interleave(ROUNDS, {
    kit: () => timeEach(1000, testOnKit),
    pgMem: () => timeEach(50, testOnPgMem),
  });
  return {
    what: 'A create-and-query test',
    kit: duration(kit),
    peer: `pg-mem, ${duration(pgMem)}`,
    ratio: kit / pgMem,
  };
}

export default {
  title: 'Fakes',
  method: `
The first rows repeat one operation on 1,000 rows that are scattered over the table. The last row is a
whole test: make a table with a unique key, insert ${USERS_IN_A_TEST} rows one by one, look one up, and run a
filtered and sorted query. pg-mem runs through its own API, with no driver, and finds its statements
in its parse cache. Each figure is the median of ${ROUNDS} interleaved samples.`,
  async run() {
    return [...(await scaling()), await againstPgMem()];
  },
} satisfies Suite;

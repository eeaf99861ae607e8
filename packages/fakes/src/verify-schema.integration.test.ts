import { database } from '@kit/db';
import { expect, test, type TestContext } from 'vitest';
import { fakeTables } from '../test/fake-tables.js';
import { fakeRepository, verifySchema } from './index.js';

function allFakes() {
  const { transaction, ...tables } = fakeTables();
  return Object.values(tables);
}

/** The lines of the failure, after `sql` has run. */
async function problems(t: TestContext, sql: string, fakes = allFakes(), options = {}) {
  const db = await database(t);
  await db.query(sql);
  return verifySchema(fakes, db, options).then(
    () => [],
    (error) =>
      error.message
        .split('\n')
        .slice(1, -1)
        .map((line: string) => line.trim()),
  );
}

test('the fakes match the tables', async (t) => {
  const { users, orders, items } = fakeTables();
  await verifySchema([users, orders, items], await database(t));
  expect(await problems(t, 'create index on users (team)')).toEqual([]);
});

test.for([
  ['alter table users add check (team > 0)', 'users lacks users_team_check: CHECK ((team > 0))'],
  ['alter table users alter team set not null', 'users lacks users.team: NOT NULL'],
  ['alter table users alter email drop not null', 'users has in excess users.email: notNull'],
  ['alter table users add unique (nick)', 'users lacks users_nick_key: CREATE UNIQUE INDEX'],
  ['create unique index folded on users (lower(email))', 'users lacks folded:'],
  ['create unique index partly on users (big) where team = 1', 'users lacks partly:'],
  ['create unique index strictly on users (big) nulls not distinct', 'users lacks strictly:'],
  ['create unique index wide on users (nick) include (team)', 'users lacks wide:'],
  [
    'alter table users drop constraint users_big_key',
    'users has in excess users_big_key: a unique key on (big)',
  ],
  ['drop index live_email', 'members has in excess live_email: a computed partial unique key'],
  ['alter table members drop constraint adult', 'members has in excess adult: a check'],
  [
    'alter table users add foreign key (team) references tenants',
    'users lacks users_team_fkey: FOREIGN KEY (team)',
  ],
  [
    'alter table invoices drop constraint billed_to',
    'invoices has in excess billed_to: a reference from (slug) to tenants (slug), on delete set null',
  ],
  ['alter table users add constraint apart exclude (team with =)', 'users lacks apart: EXCLUDE'],
  [
    'create domain size as int constraint big check (value > 0); alter table users add size size',
    'users lacks big:',
  ],
  [
    "alter type plan rename value 'team' to 'pro'",
    'tenants takes tenants.plan for ["free","team","enterprise"], but it is ["free","pro"',
  ],
  [
    'alter table tenants alter slug type varchar(3)',
    'tenants takes tenants.slug for varchar(2), but it is varchar(3)',
  ],
] as const)('finds: %s', async ([sql, problem], t) => {
  expect(await problems(t, sql)).toEqual([expect.stringContaining(`The fake of ${problem}`)]);
});

test.for([
  'alter table users drop constraint users_boss_fkey, add foreign key (boss) references users on delete cascade',
  'alter table users drop constraint users_boss_fkey, add foreign key (boss) references users on delete set default',
  'alter table users drop constraint users_boss_fkey, add foreign key (boss) references orders',
  'alter table tenants alter constraint tenants_owner_fkey not deferrable',
  'alter table tenants rename constraint one_slug to other',
  'alter table users drop constraint users_big_key, add unique (big) initially deferred',
  'alter table items drop constraint items_pkey, add primary key (sku, fragile)',
])('finds both sides of: %s', async (sql, t) => {
  expect(await problems(t, sql)).toEqual([
    expect.stringContaining(' lacks '),
    expect.stringContaining(' has in excess '),
  ]);
});

test('takes camelCase for snake_case, and any name as text', async (t) => {
  const fakes = ['side.audit_log', `It's "odd"`].map((name) =>
    fakeRepository<any>({ name, notNull: ['userId'], unique: ['userId'] }),
  );
  const columns = '(id serial primary key, user_id int not null unique)';
  const sql = `create schema side; create table side.audit_log ${columns}; create table "It's ""odd""" ${columns}`;
  expect(await problems(t, sql, fakes)).toEqual([]);
});

test.for([
  ['citext', 'create extension citext'],
  [
    'text collate folded',
    "create collation folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
  ],
])('a unique column of %s needs a computed key', async ([type, setUp], t) => {
  const logins = (key: any) => [fakeRepository<any>({ name: 'logins', unique: [key] })];
  const sql = `${setUp}; create table logins (id serial primary key, email ${type} unique)`;
  expect(await problems(t, sql, logins('email'))).toEqual([
    expect.stringMatching(/lacks logins_email_key.*compares by (citext|the collation folded)/),
    expect.stringContaining('in excess'),
  ]);
  const by = (row: any) => row.email.toLowerCase();
  expect(await problems(t, 'select', logins({ name: 'logins_email_key', by }))).toEqual([]);
});

test("a unique key stands for the fake's key in a table that has no primary key", async (t) => {
  const links = [fakeRepository<any>({ name: 'links', key: ['a', 'b'] })];
  expect(await problems(t, 'create table links (a int not null, b int not null)', links)).toEqual([
    expect.stringContaining('has in excess links_pkey'),
  ]);
  expect(await problems(t, 'create unique index on links (a, b)', links)).toEqual([]);
});

test('finds a count in the place of a uuid, a missing table and, if asked, a missing type', async (t) => {
  const sql =
    'create table keys (id uuid primary key); create table tags (name varchar(5) primary key)';
  const fakes = [{ name: 'keys' }, {}].map((options) => fakeRepository<any>(options));
  expect(await problems(t, sql, fakes)).toEqual([
    'The fake of keys counts keys.id from 1, but it is uuid. Set generateId',
    expect.stringContaining('The database has no table "fake"'),
  ]);
  const tags = fakeRepository<any>({ name: 'tags', key: 'name' });
  expect(await problems(t, 'select', [tags], { types: true })).toEqual([
    'The fake of tags lacks the type of tags.name: varchar(5)',
  ]);
});

test('a difference can be accepted, until it is gone', async (t) => {
  const ignore = ['users_team_check', 'users.nick'];
  expect(
    await problems(t, 'alter table users add check (team > 0)', allFakes(), { ignore }),
  ).toEqual(['"ignore" has users.nick, which is no difference']);
});

test('refuses what is no database', async () => {
  await expect(verifySchema(allFakes(), Promise.resolve() as any)).rejects.toThrow(
    'Pass await database(t)',
  );
});

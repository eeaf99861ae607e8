import { database } from '@kit/db';
import { expect, test } from 'vitest';
import { fakeTables, type Tables } from '../test/fake-tables.js';
import { realTables } from '../test/real-tables.js';
import { gate, settle } from '../test/shop.js';
import {
  outcomeOf,
  perform,
  READ_EVERYTHING,
  SEED,
  TENANTS,
  uuid,
  type Step,
} from '../test/steps.js';

type Call = (tables: Tables) => Promise<unknown>;

const CALLS: Record<string, Call> = {
  'insert a new email': ({ users }) => users.insert({ email: 'new' }),
  'upsert that email': ({ users }) => users.upsert({ email: 'new', team: 2 }, { on: 'email' }),
  "insert user 2's email": ({ users }) => users.insert({ email: 'b' }),
  'give user 2 the new email': ({ users }) => users.update(2, { email: 'new' }),
  'change a score of user 2': ({ users }) => users.update(2, { score: 5 }),
  'delete user 2': ({ users }) => users.delete(2),
  'order for user 2': ({ orders }) => orders.insert({ owner: 2 }),
  'order for the new user': ({ orders }) => orders.insert({ owner: 4 }),
  'have user 2 check an item': ({ items }) => items.update('b', { checker: 2 }),
  "give user 2's order away": ({ orders }) => orders.update(1, { owner: 1 }),
  'count users': ({ users }) => users.count({}),
};

const TENANT_CALLS: Record<string, Call> = {
  'soft-delete member 3': ({ members }) => members.update(3, { gone: true }),
  "take member 3's email": ({ members }) => members.insert({ tenant: 2, email: 'B' }),
  'add an email in capitals': ({ members }) => members.insert({ tenant: 2, email: 'NEW' }),
  'delete member 3': ({ members }) => members.delete(3),
  'have member 3 invite someone': ({ members }) =>
    members.insert({ tenant: 2, email: 'new', inviter: 3 }),
  'bill member 3': ({ invoices }) => invoices.insert({ id: uuid('c'), tenant: 2, member: 3 }),
};

/** `first` is made in a transaction, and `second` by someone else while that is open. */
async function race(
  [one, other]: Tables[],
  seed: Step[],
  first: Call,
  second: Call,
  commits: boolean,
  isWaiting: () => Promise<boolean>,
) {
  await perform(one!, seed);
  const [written, decided] = [gate(), gate()];
  const holding = outcomeOf(
    one!.transaction(async () => {
      const result = await first(one!).finally(written.open);
      await decided.opened;
      if (!commits) throw Object.assign(new Error(), { code: 'thrown' });
      return result;
    }),
  );
  await written.opened;
  await settle();
  let done = false;
  const racing = outcomeOf(second(other!)).finally(() => (done = true));
  do await settle();
  while (!done && !(await isWaiting()));
  const waited = !done;
  decided.open();
  return {
    waited,
    first: await holding,
    second: await racing,
    rows: await perform(one!, READ_EVERYTHING),
  };
}

const holders = [
  ...Object.keys(CALLS)
    .filter((name) => !/user 2's email|the new user|count/.test(name))
    .map((name) => [name, CALLS, SEED] as const),
  ...Object.keys(TENANT_CALLS)
    .filter((name) => !name.startsWith('take'))
    .map((name) => [name, TENANT_CALLS, TENANTS] as const),
];

test.for(holders)(
  'the fake and Postgres agree on each call that races with: %s',
  { timeout: 120_000 },
  async ([name, calls, seed], t) => {
    const db = await database(t, { isolation: 'clone' });
    const clients = [await db.pool.connect(), await db.pool.connect()];
    t.onTestFinished(() => clients.forEach((client) => client.release()));
    const { pid } = (await clients[1]!.query('select pg_backend_pid() as pid')).rows[0];
    const isBlocked = async () =>
      (await db.pool.query('select pg_blocking_pids($1) as pids', [pid])).rows[0].pids.length > 0;
    let waits = 0;

    for (const [rival, second] of Object.entries(calls)) {
      for (const commits of [true, false]) {
        const tables = seed === SEED ? 'users, orders, items' : 'tenants, members, invoices';
        await db.query(`truncate ${tables} restart identity`);
        const real = await race(
          clients.map(realTables),
          seed,
          calls[name]!,
          second,
          commits,
          isBlocked,
        );
        const fakes = fakeTables();
        const fake = await race(
          [fakes, fakes],
          seed,
          calls[name]!,
          second,
          commits,
          async () => true,
        );
        expect
          .soft(fake, `${rival}, and the first ${commits ? 'commits' : 'throws'}`)
          .toEqual(real);
        if (real.waited) waits++;
      }
    }
    expect(waits).toBeGreaterThan(0);
  },
);
